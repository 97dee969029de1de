// Items that are no message, reasoning, call or result. New kinds keep coming, and none may end a conversation.
import { stringifyExact } from '../../base/json/exact';
import { asObject, asString, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { ContentPart, Conversation, Message } from '../conversation';
import { textPart } from '../parts';
import { isOwnCompaction, readCompaction, SUMMARY_REQUEST } from './compaction';
import { isClearText } from './encrypted-content';
import { readContent } from './read-content';

/** What the items say beside their messages. */
export interface Findings
  extends Pick<Conversation, 'tools' | 'dropped' | 'untranslatable' | 'hasOwnersItems' | 'compacts'> {
  /** The provider holds some of the items, so a call or a result here may have its other half there. */
  isPartlyStored: boolean;
  /** The effort that the latest update of the configuration asks for. */
  effort?: Json;
}

/** Work that the provider did by itself. What the model made of it is in the message that follows. */
const PROVIDERS_OWN_WORK = new Set([
  ...['web_search_call', 'file_search_call', 'code_interpreter_call', 'image_generation_call'],
  ...['mcp_list_tools', 'mcp_call', 'tool_search_call', 'tool_search_output'],
]);

const SENT_BY_CLIENT = /_output$|_response$/;
const TEXT_FIELDS = ['content', 'text', 'message', 'summary'];
const NOT_FOR_THE_MODEL = /^(type|id|status|encrypted_.*|internal_.*)$/;
const EMBEDDED_FILE = /"data:[\w/+.-]+;base64,[\w+/=]+"/g;

/** OpenAI would try to decrypt what another model wrote, and other providers would skip it. */
export function holdsClearText(item: JsonObject): boolean {
  return (
    isOwnCompaction(item) || (item.type === 'agent_message' && objectsIn(item.content).some(isClearText))
  );
}

function describeToolUse(type: string, item: JsonObject): ContentPart {
  const fields = Object.entries(item).filter(([field]) => !NOT_FOR_THE_MODEL.test(field));
  const json = stringifyExact(Object.fromEntries(fields)).replace(EMBEDDED_FILE, '"(a file, left out)"');
  return textPart(`[${type}] ${json}`);
}

function readWords(item: JsonObject): ContentPart[] {
  const field = TEXT_FIELDS.find((name) => item[name]);
  const parts = field ? readContent(item, field, []) : [];
  return parts.flatMap((part) => (part.type === 'native' ? [] : { ...part, wire: undefined }));
}

/** What the item says to a model of any protocol, and who says it. */
function readMeaning(type: string, item: JsonObject, findings: Findings): Message {
  if (type === 'configuration_update') {
    findings.effort = asObject(item.reasoning)?.effort ?? findings.effort;
    return { role: 'developer', parts: [] };
  }
  if (type === 'compaction_trigger') {
    findings.compacts = true;
    return { role: 'user', parts: [SUMMARY_REQUEST] };
  }
  if (type.includes('compaction') && item.encrypted_content) {
    return { role: 'user', parts: [readCompaction(item, findings.dropped)] };
  }
  if (item.call_id || /_call(_output)?$/.test(type)) {
    return { role: SENT_BY_CLIENT.test(type) ? 'user' : 'assistant', parts: [describeToolUse(type, item)] };
  }
  const parts = readWords(item);
  if (parts.length === 0) findings.dropped.push(`an item of type ${type}`);
  // An item that says nothing must not count as anyone's turn.
  const role = parts.length === 0 ? 'developer' : 'user';
  return { role: item.role === 'assistant' ? item.role : role, parts };
}

/** Its own protocol gets the item itself, and any other what it means. */
export function readOtherItem(item: JsonObject, findings: Findings): Message {
  const type = asString(item.type)?.slice(0, 60) ?? '';
  const native: ContentPart = { type: 'native', wire: item };
  if (type === 'additional_tools') return { role: 'developer', parts: [native] };
  if (PROVIDERS_OWN_WORK.has(type)) {
    findings.dropped.push(`an item of type ${type}`);
    return { role: 'assistant', parts: [native] };
  }
  const { role, parts } = readMeaning(type, item, findings);
  // A provider that issued a compaction can read it, whatever else it lacks.
  if (!item.encrypted_content) findings.hasOwnersItems = true;
  return { role, parts: holdsClearText(item) ? parts : [native, ...parts] };
}
