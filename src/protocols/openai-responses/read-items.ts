import { asString, isObject, type Json, type JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { ContentPart, Conversation, Message, Tool } from '../conversation';
import { textPart } from '../parts';
import { isCall, readCall } from './calls';
import { readContent } from './read-content';
import { readTools } from './read-tools';
import { readReturnedReasoning } from './reasoning';

/** What the items say beside their messages. */
export interface Findings extends Pick<Conversation, 'tools' | 'dropped' | 'untranslatable'> {
  /** The provider holds some of the items, so a call or a result here may have its other half there. */
  isPartlyStored: boolean;
}

/** Work that the provider did by itself. What the model made of it is in the message that follows. */
const PROVIDERS_OWN_WORK = new Set([
  ...['web_search_call', 'file_search_call', 'code_interpreter_call', 'image_generation_call'],
  ...['mcp_list_tools', 'mcp_call', 'tool_search_call', 'tool_search_output'],
]);

const SENT_BY_CLIENT = /_call_output$|_response$|^compaction/;

export function isReference(item: JsonObject): boolean {
  return item.type === 'item_reference' || (!item.type && !item.role && typeof item.id === 'string');
}

function isResult({ type, execution }: JsonObject): boolean {
  if (type === 'tool_search_output') return execution === 'client';
  return type === 'function_call_output' || type === 'custom_tool_call_output';
}

function describeFound(tools: Tool[]): ContentPart {
  const names = tools.map(({ name, namespace }) => (namespace ? `${name} (in ${namespace})` : name));
  return textPart(names.length > 0 ? `Now among your tools: ${names.join(', ')}.` : 'No tools were found.');
}

function readResult(item: JsonObject, found: Tool[], { untranslatable }: Findings): Message {
  const isSearch = item.type === 'tool_search_output';
  const content = isSearch ? [describeFound(found)] : readContent(item, 'output', untranslatable);
  const callId = asString(item.call_id) ?? '';
  return { role: 'user', parts: [{ type: 'tool-result', callId, content, wire: item }] };
}

function readMessage(item: JsonObject, index: number, { untranslatable }: Findings): Message {
  const { role } = item;
  if (role !== 'user' && role !== 'assistant' && role !== 'system' && role !== 'developer') {
    throw invalidRequest(`input[${index}] needs a known "type" or "role".`, `input[${index}].role`);
  }
  return { role, parts: readContent(item, 'content', untranslatable), wire: item };
}

function readNative(item: JsonObject, findings: Findings): Message {
  const type = asString(item.type) ?? 'item_reference';
  const parts: ContentPart[] = [{ type: 'native', wire: item }];
  if (type === 'additional_tools') return { role: 'developer', parts };
  const losses = PROVIDERS_OWN_WORK.has(type) ? findings.dropped : findings.untranslatable;
  if (!isCall(item) && !isResult(item)) losses.push(`an item of type ${type}`);
  return { role: SENT_BY_CLIENT.test(type) ? 'user' : 'assistant', parts };
}

export function readItem(item: Json, index: number, findings: Findings): Message {
  if (!isObject(item)) throw invalidRequest(`input[${index}] must be an object.`, `input[${index}]`);
  const addsTools = item.type === 'additional_tools' || item.type === 'tool_search_output';
  const found = addsTools ? readTools(item, ['input', index], findings.dropped) : [];
  findings.tools.push(...found);
  if (item.type === 'reasoning') return { role: 'assistant', parts: [readReturnedReasoning(item)] };
  if ((item.type ?? 'message') === 'message' && !isReference(item)) return readMessage(item, index, findings);
  if (findings.isPartlyStored) return readNative(item, findings);
  if (isCall(item)) return { role: 'assistant', parts: [{ ...readCall(item), wire: item }] };
  return isResult(item) ? readResult(item, found, findings) : readNative(item, findings);
}
