import { asNumber, asObject, isAbsent, type JsonObject, objectsIn, stringsIn } from '../../base/json/value';
import { invalidRequest } from '../client-error';
import type { Conversation, Effort, OutputFormat, Settings, Thinking } from '../conversation';
import { contentParts, fieldsOutside, partsOfType } from '../parts';
import { asEffort } from '../thinking';
import { type Losses, readContentBlock } from './read-content';
import { readMessages } from './read-messages';
import { readTools } from './read-tools';

const CARRIED_FIELDS = new Set([
  ...['model', 'messages', 'system', 'stream', 'tools', 'tool_choice', 'output_config', 'output_format'],
  ...['max_tokens', 'stop_sequences', 'temperature', 'top_p', 'top_k', 'thinking'],
]);

/** History that Anthropic's servers hold, and a request for a summary in place of an answer. */
const ESSENTIAL_FIELDS = ['thread', 'compaction'];

/** A system message's effort replaces the request's from there on. */
function latestEffort(body: JsonObject): Effort | undefined {
  const holders = [body, ...objectsIn(body.messages)];
  return holders.map((holder) => asEffort(asObject(holder.output_config)?.effort)).findLast(Boolean);
}

function readThinking(body: JsonObject): Thinking | undefined {
  const { type, budget_tokens: budget } = asObject(body.thinking) ?? {};
  const effort = latestEffort(body);
  if (type === 'disabled' || type === 'between_tools') return { level: 'off' };
  if (type === 'enabled') return { level: 'enabled', budgetTokens: asNumber(budget), effort };
  return type === 'adaptive' || effort ? { level: 'adaptive', effort } : undefined;
}

function readSettings(body: JsonObject): Settings {
  return {
    temperature: asNumber(body.temperature),
    topP: asNumber(body.top_p),
    topK: asNumber(body.top_k),
    maxTokens: asNumber(body.max_tokens),
    stop: isAbsent(body.stop_sequences) ? undefined : stringsIn(body.stop_sequences),
    thinking: readThinking(body),
  };
}

function readOutput(body: JsonObject): OutputFormat | undefined {
  const format = asObject(asObject(body.output_config)?.format ?? body.output_format);
  return format && { schema: asObject(format.schema) };
}

export function readRequest(body: JsonObject): Conversation {
  if (!Array.isArray(body.messages) || body.messages.length === 0) {
    throw invalidRequest('"messages" must be a list with at least one message.', 'messages');
  }
  const losses: Losses = {
    dropped: fieldsOutside(body, CARRIED_FIELDS),
    untranslatable: ESSENTIAL_FIELDS.filter((field) => body[field]),
  };
  if (asObject(body.output_config)?.task_budget) losses.dropped.push('output_config.task_budget');
  const system = contentParts(body, 'system', (block) => readContentBlock(block, losses));
  return {
    system: partsOfType(system, 'text'),
    messages: readMessages(body.messages, losses),
    ...readTools(body, losses),
    output: readOutput(body),
    settings: readSettings(body),
    ...losses,
  };
}
