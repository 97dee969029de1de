import { asBoolean, asNumber, asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation, Message, OutputFormat, Settings } from '../conversation';
import { fieldsOutside, textPart } from '../parts';
import { thinkingFromEffort } from '../thinking';
import { isReference, readItem } from './read-items';
import type { Findings } from './read-other-items';
import { applyToolChoice, readTools } from './read-tools';
import { readSearch } from './search';

const CARRIED_FIELDS = new Set([
  ...['model', 'input', 'instructions', 'stream', 'text', 'reasoning', 'include'],
  ...['tools', 'tool_choice', 'parallel_tool_calls', 'max_output_tokens', 'temperature', 'top_p'],
]);

/** Each stands for text that only the provider has. */
const STORED_FIELDS = ['previous_response_id', 'conversation', 'prompt'];
const ESSENTIAL_FIELDS = [...STORED_FIELDS, 'background', 'top_logprobs'];

function readInput(body: JsonObject, findings: Findings): Message[] {
  const input = body.input ?? [];
  if (typeof input === 'string') return [{ role: 'user', parts: [textPart(input)] }];
  const mayBeEmpty = STORED_FIELDS.some((field) => body[field]);
  if (!Array.isArray(input) || (input.length === 0 && !mayBeEmpty)) {
    throw invalidRequest('"input" must be text or a list with at least one item.', 'input');
  }
  return input.map((item, index) => readItem(item, index, findings));
}

function readOutput(format: JsonObject | undefined): OutputFormat | undefined {
  if (format?.type === 'json_object') return {};
  if (format?.type !== 'json_schema') return undefined;
  return { schema: asObject(format.schema), name: asString(format.name), strict: asBoolean(format.strict) };
}

function readSettings(body: JsonObject, { effort }: Findings): Settings {
  return {
    temperature: asNumber(body.temperature),
    topP: asNumber(body.top_p),
    maxTokens: asNumber(body.max_output_tokens),
    thinking: thinkingFromEffort(effort ?? asObject(body.reasoning)?.effort),
  };
}

function droppedFields(body: JsonObject): string[] {
  const within = (field: string, carried: string[]): string[] =>
    fieldsOutside(asObject(body[field]) ?? {}, new Set(carried)).map((inner) => `${field}.${inner}`);
  const topLevel = fieldsOutside(body, CARRIED_FIELDS).filter((field) => body[field] !== false);
  return [...topLevel, ...within('text', ['format']), ...within('reasoning', ['effort', 'summary'])];
}

export function readRequest(body: JsonObject): Conversation {
  const dropped = droppedFields(body);
  const untranslatable = ESSENTIAL_FIELDS.filter((field) => body[field]);
  const tools = readTools(body, [], dropped);
  const isPartlyStored = Boolean(body.conversation) || objectsIn(body.input).some(isReference);
  const findings: Findings = { tools, dropped, untranslatable, isPartlyStored };
  const messages = readInput(body, findings);
  const search = readSearch(body, tools.length > 0);
  const offer = applyToolChoice(search?.isForced ? undefined : body.tool_choice, tools);
  if (!offer) untranslatable.push('this tool_choice');
  const instructions = asString(body.instructions);
  return {
    system: instructions ? [textPart(instructions)] : [],
    messages,
    tools,
    search: findings.compacts ? undefined : search,
    allowedTools: offer?.tools,
    toolChoice: findings.compacts ? 'none' : offer?.toolChoice,
    parallelToolCalls: asBoolean(body.parallel_tool_calls),
    output: readOutput(asObject(asObject(body.text)?.format)),
    settings: readSettings(body, findings),
    continues: asString(body.previous_response_id) || undefined,
    hasOwnersItems: findings.hasOwnersItems,
    compacts: findings.compacts,
    dropped,
    untranslatable,
  };
}
