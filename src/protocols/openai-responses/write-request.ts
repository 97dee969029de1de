import type { Json, JsonObject } from '../../base/json/value';
import type { Conversation, Message, OutputFormat, Tool, ToolChoice } from '../conversation';
import { splitTurns } from '../fit/history';
import { isStrictOutput, isStrictSchema, missingJsonRequest } from '../openai-common';
import { joinText } from '../parts';
import type { Destination } from '../protocol';
import { mustSearch } from '../search';
import { neverReasons } from './models';
import { SEARCH_SOURCES, writeSearchTool } from './search';
import { withoutLastReasoning, writeItems } from './write-items';
import { ENCRYPTED_REASONING, writeOutputLimit, writeReasoning } from './write-settings';

const UNKNOWN_SETTINGS = {
  topK: 'top_k',
  seed: 'seed',
  presencePenalty: 'presence_penalty',
  frequencyPenalty: 'frequency_penalty',
} as const;

/** Left unsaid, `strict` is on in this protocol, and that makes every optional parameter a required one. */
function writeTool({ name, description, schema, strict }: Tool): JsonObject {
  const isStrict = strict === true && isStrictSchema(schema);
  return { type: 'function', name, description, parameters: schema, strict: isStrict };
}

function writeToolChoice(choice: ToolChoice | undefined): Json | undefined {
  return typeof choice === 'object' ? { type: 'function', name: choice.name } : choice;
}

function writeFormat(output: OutputFormat): JsonObject {
  const { schema, name = 'output' } = output;
  return schema
    ? { type: 'json_schema', name, schema, strict: isStrictOutput(output) }
    : { type: 'json_object' };
}

function writeInput({ messages, output }: Conversation, destination: Destination): JsonObject[] {
  // Codex's own backend refuses `system`, and OpenAI treats the two alike.
  const role = destination.quirks.noDeveloperRole ? 'system' : 'developer';
  const write = (message: Message): JsonObject[] =>
    writeItems(message.role === 'system' ? { ...message, role } : message, destination);
  return splitTurns([...missingJsonRequest(output, messages), ...messages]).flatMap(({ said, replies }) => [
    ...withoutLastReasoning(said.flatMap(write)),
    ...replies.flatMap(write),
  ]);
}

function lostInWriting({ settings, messages }: Conversation): string[] {
  const fields = Object.keys(UNKNOWN_SETTINGS) as (keyof typeof UNKNOWN_SETTINGS)[];
  const lost: string[] = fields
    .filter((field) => settings[field] !== undefined)
    .map((field) => UNKNOWN_SETTINGS[field]);
  if (settings.stop?.length) lost.push('stop sequences');
  const assistantParts = messages.flatMap(({ role, parts }) => (role === 'assistant' ? parts : []));
  if (assistantParts.some(({ type }) => type === 'image' || type === 'document')) {
    lost.push("attachments of the assistant's messages");
  }
  return lost;
}

export function writeRequest(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): JsonObject {
  const { system, tools, search, output, settings } = conversation;
  const { model, stream } = destination;
  dropped.push(...lostInWriting(conversation));
  const offered = [...tools.map(writeTool), ...(search ? [writeSearchTool(search)] : [])];
  const forcesSearch = tools.length === 0 && mustSearch(conversation);
  const included = [
    ...(neverReasons(model) ? [] : [ENCRYPTED_REASONING]),
    ...(search ? [SEARCH_SOURCES] : []),
  ];
  return {
    model,
    instructions: joinText(system) || undefined,
    input: writeInput(conversation, destination),
    ...(offered.length > 0 && {
      tools: offered,
      tool_choice: forcesSearch ? 'required' : writeToolChoice(conversation.toolChoice),
      parallel_tool_calls: conversation.parallelToolCalls === false ? false : undefined,
    }),
    text: output && { format: writeFormat(output) },
    max_output_tokens: writeOutputLimit(settings.maxTokens),
    temperature: settings.temperature,
    top_p: settings.topP,
    reasoning: settings.thinking && writeReasoning(settings.thinking, destination),
    // The client keeps the history, so the provider has no need to, and any target can take it over.
    store: false,
    include: included.length > 0 ? included : undefined,
    ...(stream && { stream }),
  };
}
