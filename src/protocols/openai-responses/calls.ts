// The three kinds of item with which a model asks the client to run a tool.
import { stringifyExact } from '../../base/json/exact';
import { asString, type JsonObject } from '../../base/json/value';
import type { ToolCallPart } from '../conversation';
import type { AnsweredCall } from '../events';
import { inputAsObject, inputAsText } from '../parts';

export type CallType = 'function_call' | 'custom_tool_call' | 'tool_search_call';

/** To every other protocol, a search for tools that the client runs is a function of this name. */
export const TOOL_SEARCH = 'tool_search';

export function isCall({ type, execution }: JsonObject): boolean {
  if (type === 'tool_search_call') return execution === 'client';
  return type === 'function_call' || type === 'custom_tool_call';
}

export function readCall(item: JsonObject): AnsweredCall {
  const isFreeform = item.type === 'custom_tool_call';
  const input = (isFreeform ? item.input : item.arguments) ?? '';
  return {
    type: 'tool-call',
    id: asString(item.call_id) ?? '',
    name: item.type === 'tool_search_call' ? TOOL_SEARCH : (asString(item.name) ?? ''),
    namespace: asString(item.namespace) || undefined,
    freeform: isFreeform || undefined,
    input: asString(input) ?? stringifyExact(input),
  };
}

export function callTypeOf({ freeform }: Pick<ToolCallPart, 'freeform'>, isSearch: boolean): CallType {
  if (isSearch) return 'tool_search_call';
  return freeform ? 'custom_tool_call' : 'function_call';
}

export function writeCall(call: ToolCallPart, type: CallType): JsonObject {
  const { id, name, namespace } = call;
  switch (type) {
    case 'function_call':
      return { type, call_id: id, name, namespace, arguments: inputAsText(call) };
    case 'custom_tool_call':
      return { type, call_id: id, name, namespace, input: inputAsText(call) };
    case 'tool_search_call':
      return { type, call_id: id, execution: 'client', arguments: inputAsObject(call) };
  }
}
