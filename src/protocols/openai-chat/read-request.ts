import {
  asBoolean,
  asNumber,
  asObject,
  asString,
  isAbsent,
  type Json,
  type JsonObject,
  objectsIn,
  stringsIn,
} from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation, Message, OutputFormat, Settings, Tool, ToolChoice } from '../conversation';
import { fieldsOutside } from '../parts';
import { thinkingFromEffort } from '../thinking';
import { readMessage } from './read-messages';

const CARRIED_FIELDS = new Set([
  ...['model', 'messages', 'stream', 'stream_options', 'n', 'response_format', 'reasoning_effort'],
  ...['tools', 'tool_choice', 'parallel_tool_calls', 'max_tokens', 'max_completion_tokens', 'stop'],
  ...['temperature', 'top_p', 'top_k', 'seed', 'presence_penalty', 'frequency_penalty'],
]);

const ESSENTIAL_FIELDS = ['functions', 'audio', 'web_search_options', 'logprobs'];

function readTool(wire: JsonObject, index: number, dropped: string[]): Tool[] {
  const custom = asObject(wire.custom);
  const definition = custom ?? asObject(wire.function);
  const name = asString(definition?.name);
  if (!definition || name === undefined) {
    dropped.push(`the tool ${asString(wire.type)}`);
    return [];
  }
  const tool = { name, description: asString(definition.description) };
  if (!custom) {
    const schemaPath = ['tools', index, 'function', 'parameters'];
    return [
      { ...tool, schema: asObject(definition.parameters), schemaPath, strict: asBoolean(definition.strict) },
    ];
  }
  const grammar = asObject(asObject(custom.format)?.grammar);
  const rules = grammar && {
    syntax: asString(grammar.syntax) ?? '',
    definition: asString(grammar.definition) ?? '',
  };
  return [{ ...tool, freeform: { grammar: rules } }];
}

function nameOf(named: JsonObject | undefined): string | undefined {
  return asString(asObject(named?.function ?? named?.custom)?.name);
}

function readToolChoice(choice: Json | undefined, untranslatable: string[]): ToolChoice | undefined {
  if (isAbsent(choice)) return undefined;
  if (choice === 'auto' || choice === 'none' || choice === 'required') return choice;
  if (choice === 'any') return 'required';
  const name = nameOf(asObject(choice));
  if (name === undefined) untranslatable.push('this tool_choice');
  return name === undefined ? undefined : { name };
}

function readOffer(
  body: JsonObject,
  dropped: string[],
  untranslatable: string[],
): Pick<Conversation, 'tools' | 'allowedTools' | 'toolChoice'> {
  if (isAbsent(body.tools) && isAbsent(body.tool_choice)) return { tools: [] };
  const tools = objectsIn(body.tools).flatMap((tool, index) => readTool(tool, index, dropped));
  const allowed = asObject(asObject(body.tool_choice)?.allowed_tools);
  if (!allowed) return { tools, toolChoice: readToolChoice(body.tool_choice, untranslatable) };
  const names = new Set(objectsIn(allowed.tools).map(nameOf));
  return {
    tools,
    allowedTools: tools.filter(({ name }) => names.has(name)),
    toolChoice: readToolChoice(allowed.mode, untranslatable),
  };
}

function readOutput(format: JsonObject | undefined): OutputFormat | undefined {
  if (format?.type === 'json_object') return {};
  if (format?.type !== 'json_schema') return undefined;
  const { schema, name, strict } = asObject(format.json_schema) ?? format;
  return { schema: asObject(schema), name: asString(name) || undefined, strict: asBoolean(strict) };
}

function readSettings(body: JsonObject): Settings {
  return {
    temperature: asNumber(body.temperature),
    topP: asNumber(body.top_p),
    topK: asNumber(body.top_k),
    seed: asNumber(body.seed),
    presencePenalty: asNumber(body.presence_penalty),
    frequencyPenalty: asNumber(body.frequency_penalty),
    maxTokens: asNumber(body.max_completion_tokens) ?? asNumber(body.max_tokens),
    stop: isAbsent(body.stop) ? undefined : stringsIn(body.stop),
    thinking: thinkingFromEffort(body.reasoning_effort),
  };
}

export function readRequest(body: JsonObject): Conversation {
  if (!Array.isArray(body.messages) || body.messages.length === 0) {
    throw invalidRequest('"messages" must be a list with at least one message.', 'messages');
  }
  const dropped = fieldsOutside(body, CARRIED_FIELDS);
  const untranslatable = dropped.filter((field) => ESSENTIAL_FIELDS.includes(field) && body[field]);
  if ((asNumber(body.n) ?? 1) > 1) untranslatable.push('n above 1');
  const messages: Message[] = [];
  for (const wire of body.messages) messages.push(readMessage(wire, messages.length, untranslatable));
  const { tools, allowedTools, toolChoice } = readOffer(body, dropped, untranslatable);
  return {
    system: [],
    messages,
    tools,
    allowedTools,
    toolChoice,
    parallelToolCalls: asBoolean(body.parallel_tool_calls),
    output: readOutput(asObject(body.response_format)),
    settings: readSettings(body),
    dropped,
    untranslatable,
  };
}
