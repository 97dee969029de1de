import { asString, isObject, type Json, type JsonObject } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { ContentPart, Message, Tool } from '../conversation';
import { textPart } from '../parts';
import { isCall, readCall } from './calls';
import { readContent } from './read-content';
import { type Findings, readOtherItem } from './read-other-items';
import { readTools } from './read-tools';
import { readReturnedReasoning } from './reasoning';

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

/** Only the provider that stores the rest of the history can make sense of it. */
function readStored(item: JsonObject, { untranslatable }: Findings): Message {
  if (isReference(item)) untranslatable.push('an item of type item_reference');
  return { role: isResult(item) ? 'user' : 'assistant', parts: [{ type: 'native', wire: item }] };
}

export function readItem(item: Json, index: number, findings: Findings): Message {
  if (!isObject(item)) throw invalidRequest(`input[${index}] must be an object.`, `input[${index}]`);
  const addsTools = item.type === 'additional_tools' || item.type === 'tool_search_output';
  const found = addsTools ? readTools(item, ['input', index], findings.dropped) : [];
  findings.tools.push(...found);
  if (item.type === 'reasoning') return { role: 'assistant', parts: [readReturnedReasoning(item)] };
  if ((item.type ?? 'message') === 'message' && !isReference(item)) return readMessage(item, index, findings);
  if (!isReference(item) && !isCall(item) && !isResult(item)) return readOtherItem(item, findings);
  if (findings.isPartlyStored) return readStored(item, findings);
  if (isCall(item)) return { role: 'assistant', parts: [{ ...readCall(item), wire: item }] };
  return readResult(item, found, findings);
}
