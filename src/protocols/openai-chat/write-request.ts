import type { Json, JsonObject } from '../../base/json/value';
import type { Conversation, Message, OutputFormat, Tool, ToolChoice } from '../conversation';
import { isStrictOutput, isStrictSchema, missingJsonRequest } from '../openai-common';
import { mergeRuns } from '../parts';
import type { Destination } from '../protocol';
import { withCacheBreakpoints } from './cache-breakpoints';
import { writeSearchTool } from './search';
import { forwardMessage } from './write-messages';
import { lostThinking, writeThinking } from './write-thinking';

const MAX_STOP_SEQUENCES = 4;

function writeTool({ name, description, schema, strict }: Tool): JsonObject {
  const isStrict = strict && isStrictSchema(schema) ? true : undefined;
  return { type: 'function', function: { name, description, parameters: schema, strict: isStrict } };
}

function writeToolChoice(choice: ToolChoice | undefined): Json | undefined {
  return typeof choice === 'object' ? { type: 'function', function: { name: choice.name } } : choice;
}

function writeOutput(output: OutputFormat | undefined): JsonObject | undefined {
  if (!output) return undefined;
  const { schema, name = 'output' } = output;
  if (!schema) return { type: 'json_object' };
  return { type: 'json_schema', json_schema: { name, schema, strict: isStrictOutput(output) } };
}

export function writeRequest(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): JsonObject {
  const { system, tools, settings } = conversation;
  const { model, stream, quirks } = destination;
  const opening: Message[] = system.length > 0 ? [{ role: 'system', parts: system }] : [];
  const history = [...opening, ...conversation.messages];
  const messages = mergeRuns([...missingJsonRequest(conversation.output, history), ...history]).flatMap(
    (message) => forwardMessage(message, destination),
  );
  const stop = settings.stop ?? [];
  if (settings.topK !== undefined) dropped.push('top_k');
  if (stop.length > MAX_STOP_SEQUENCES) dropped.push('stop sequences past the fourth');
  const thinking = writeThinking(settings.thinking, destination);
  dropped.push(...lostThinking(settings.thinking, thinking, destination));
  const offered = [
    ...tools.map(writeTool),
    ...(conversation.search ? [writeSearchTool(conversation.search)] : []),
  ];
  return {
    model,
    messages: quirks.needsCacheBreakpoints ? withCacheBreakpoints(messages) : messages,
    ...(offered.length > 0 && {
      tools: offered,
      tool_choice: writeToolChoice(conversation.toolChoice),
      parallel_tool_calls: conversation.parallelToolCalls === false ? false : undefined,
    }),
    response_format: writeOutput(conversation.output),
    // Anthropic takes a limit of 0, which only warms its cache.
    [quirks.maxTokensField ?? 'max_tokens']: settings.maxTokens === 0 ? 1 : settings.maxTokens,
    temperature: settings.temperature,
    top_p: settings.topP,
    seed: settings.seed,
    presence_penalty: settings.presencePenalty,
    frequency_penalty: settings.frequencyPenalty,
    stop: stop.length > 0 ? stop.slice(0, MAX_STOP_SEQUENCES) : undefined,
    ...thinking,
    ...(stream && { stream, stream_options: { include_usage: true } }),
  };
}
