import {
  asNumber,
  asObject,
  asString,
  isAbsent,
  isObject,
  type Json,
  type JsonObject,
  objectsIn,
  stringsIn,
} from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation, OutputFormat, Settings, Thinking, Tool } from '../conversation';
import { fieldsOutside } from '../parts';
import { thinkingFromEffort } from '../thinking';
import { readMessages } from './read-messages';

const CARRIED_FIELDS = new Set(['model', 'messages', 'stream', 'tools', 'format', 'options', 'think']);

const CARRIED_OPTIONS = new Set([
  ...['temperature', 'top_p', 'top_k', 'seed', 'presence_penalty', 'frequency_penalty'],
  ...['num_predict', 'stop'],
]);

function readTool(wire: JsonObject, index: number): Tool[] {
  const { name, description, parameters } = asObject(wire.function) ?? {};
  if (typeof name !== 'string') return [];
  const schemaPath = ['tools', index, 'function', 'parameters'];
  return [{ name, description: asString(description), schema: asObject(parameters), schemaPath }];
}

function readOutput(format: Json | undefined): OutputFormat | undefined {
  if (isObject(format)) return { schema: format };
  return format === 'json' ? {} : undefined;
}

function readThinking(think: Json | undefined): Thinking | undefined {
  if (typeof think === 'boolean') return { level: think ? 'enabled' : 'off' };
  return thinkingFromEffort(think);
}

function readSettings(options: JsonObject, think: Json | undefined): Settings {
  // A negative limit means none, and a negative seed a random one.
  const limit = asNumber(options.num_predict) ?? -1;
  const seed = asNumber(options.seed) ?? -1;
  return {
    temperature: asNumber(options.temperature),
    topP: asNumber(options.top_p),
    topK: asNumber(options.top_k),
    seed: seed >= 0 ? seed : undefined,
    presencePenalty: asNumber(options.presence_penalty),
    frequencyPenalty: asNumber(options.frequency_penalty),
    maxTokens: limit > 0 ? limit : undefined,
    stop: isAbsent(options.stop) ? undefined : stringsIn(options.stop),
    thinking: readThinking(think),
  };
}

export function readRequest(body: JsonObject): Conversation {
  if (!Array.isArray(body.messages)) throw invalidRequest('"messages" must be a list.', 'messages');
  const options = asObject(body.options) ?? {};
  const droppedOptions = fieldsOutside(options, CARRIED_OPTIONS).map((name) => `options.${name}`);
  const untranslatable = body.logprobs ? ['logprobs'] : [];
  // To Ollama itself, this is the way to load or unload a model.
  if (body.messages.length === 0) untranslatable.push('an empty list of messages');
  return {
    system: [],
    messages: readMessages(body.messages, untranslatable),
    tools: objectsIn(body.tools).flatMap(readTool),
    output: readOutput(body.format),
    settings: readSettings(options, body.think),
    dropped: [...fieldsOutside(body, CARRIED_FIELDS), ...droppedOptions],
    untranslatable,
  };
}
