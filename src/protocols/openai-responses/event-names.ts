import { asObject, asString, type JsonObject } from '../../base/json/value';
import { KIND_OF_PART } from './deltas';

/** What follows `response.` in the events that OpenAI's own SDK knows. */
const KNOWN_SUBJECTS = new Set([
  ...['created', 'queued', 'in_progress', 'completed', 'incomplete', 'failed'],
  ...['output_item', 'content_part', 'output_text', 'refusal', 'audio'],
  ...['reasoning_text', 'reasoning_summary_part', 'reasoning_summary_text'],
  ...[
    'function_call_arguments',
    'custom_tool_call_input',
    'mcp_call',
    'mcp_call_arguments',
    'mcp_list_tools',
  ],
  ...['web_search_call', 'file_search_call', 'image_generation_call'],
  ...['code_interpreter_call', 'code_interpreter_call_code'],
]);

const OLD_NAMES = new Map<unknown, string>([
  ['response.reasoning.delta', 'response.reasoning_text.delta'],
  ['response.reasoning.done', 'response.reasoning_text.done'],
]);

export function isKnownEvent(type: string): boolean {
  return KNOWN_SUBJECTS.has(type.split('.')[1] ?? '');
}

/** Compatible servers have names of their own for events that the protocol has too. */
export function standardName(event: JsonObject): string | undefined {
  const type = asString(event.type);
  const part = KIND_OF_PART.get(asObject(event.part)?.type)?.part;
  if (!type || !part) return OLD_NAMES.get(type) ?? type;
  const step = /\.(added|done)$/.exec(type)?.[0];
  return step && !isKnownEvent(type) ? part.events + step : type;
}
