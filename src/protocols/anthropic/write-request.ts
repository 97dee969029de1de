import type { JsonObject } from '../../base/json/value';
import type { Conversation, Message, Settings, Tool, ToolChoice } from '../conversation';
import { forcesTool, outputInstruction, toolInstruction } from '../instructions';
import { isSystem, mergeRuns, partsOfType, rewriteParts } from '../parts';
import type { Destination } from '../protocol';
import { mustSearch } from '../search';
import { addCacheBreakpoints, type WrittenMessage } from './cache-breakpoints';
import { fitGeneration, type Generation, isThinking, writeThinking } from './fit-generation';
import { endsInPrefill, fitTurns } from './fit-turns';
import { likelyTraits } from './models';
import { enforceableSchema } from './output-schema';
import { SEARCH_NAME, writeSearchTool } from './search';
import { textBlock, writeBlocks } from './write-messages';

const CHOICE_TYPES = { auto: 'auto', none: 'none', required: 'any' };

function withoutAssistantMedia(message: Message, dropped: string[]): Message[] {
  if (message.role !== 'assistant') return [message];
  return rewriteParts(message, (part) => {
    if (part.type !== 'image' && part.type !== 'document') return part;
    dropped.push("media in the assistant's messages");
    return [];
  });
}

/** Opening system text goes to its own field. Later text becomes the user's, which is valid anywhere. */
function splitHistory(
  conversation: Conversation,
  dropped: string[],
): { system: string[]; spoken: Message[] } {
  const messages = conversation.messages.flatMap((message) => withoutAssistantMedia(message, dropped));
  const isSystemText = (message: Message): boolean =>
    isSystem(message) && message.parts.every((part) => part.type === 'text');
  const firstSpoken = messages.findIndex((message) => !isSystemText(message));
  const opening = firstSpoken === -1 ? messages : messages.slice(0, firstSpoken);
  const system = [...conversation.system, ...opening.flatMap(({ parts }) => partsOfType(parts, 'text'))];
  const spoken = messages
    .slice(opening.length)
    .map((message): Message => (isSystem(message) ? { ...message, role: 'user' } : message));
  return {
    system: system.map((part) => part.text).filter((text) => text.trim() !== ''),
    spoken: mergeRuns(spoken),
  };
}

/** `strict` is left out: its limits on tools and parameters are below what assistants send. */
function writeTool({ name, description, schema }: Tool): JsonObject {
  return { name, description, input_schema: schema };
}

function writeToolChoice(choice: ToolChoice | undefined, isOneAtATime: boolean): JsonObject | undefined {
  if (!choice && !isOneAtATime) return undefined;
  const chosen =
    typeof choice === 'object'
      ? { type: 'tool', name: choice.name }
      : { type: CHOICE_TYPES[choice ?? 'auto'] };
  return isOneAtATime && choice !== 'none' ? { ...chosen, disable_parallel_tool_use: true } : chosen;
}

function droppedSettings(asked: Settings, sent: Generation, stop: string[]): string[] {
  const wantsThinking = asked.thinking && asked.thinking.level !== 'off';
  const losses = {
    temperature: asked.temperature !== undefined && sent.temperature === undefined,
    top_p: asked.topP !== undefined && sent.topP === undefined,
    top_k: asked.topK !== undefined && sent.topK === undefined,
    seed: asked.seed !== undefined,
    presence_penalty: asked.presencePenalty,
    frequency_penalty: asked.frequencyPenalty,
    thinking: wantsThinking && !isThinking(sent),
    'stop sequences of white space': stop.length < (asked.stop?.length ?? 0),
  };
  return Object.entries(losses).flatMap(([name, isLost]) => (isLost ? name : []));
}

export function writeRequest(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): JsonObject {
  const { output, settings } = conversation;
  const traits = likelyTraits(destination);
  const { system: systemTexts, spoken } = splitHistory(conversation, dropped);

  const schema = traits.takesOutputSchema ? output?.schema && enforceableSchema(output.schema) : undefined;
  if (output && !schema) {
    systemTexts.push(outputInstruction(output));
    dropped.push('enforcement of the output format');
  }
  let toolChoice = conversation.tools.length > 0 ? conversation.toolChoice : undefined;
  // A function of the same name is the client's own way to search.
  const search = conversation.tools.some(({ name }) => name === SEARCH_NAME)
    ? undefined
    : conversation.search;
  if (search && mustSearch(conversation)) toolChoice = { name: SEARCH_NAME };
  if (forcesTool(toolChoice) && !traits.takesForcedTool) {
    systemTexts.push(toolInstruction(toolChoice));
    dropped.push('enforcement of tool_choice');
    toolChoice = 'auto';
  }
  const turns = fitTurns(spoken, traits, schema !== undefined);
  if (endsInPrefill(spoken) && !endsInPrefill(turns)) dropped.push('prefill');

  const asked = {
    ...settings,
    thinking: writeThinking(settings.thinking, traits),
    effort: settings.thinking?.effort,
  };
  const generation = fitGeneration(
    asked,
    { ...conversation, messages: turns, toolChoice },
    traits,
    destination,
  );
  const stop = settings.stop?.filter((sequence) => sequence.trim() !== '') ?? [];
  dropped.push(...droppedSettings(settings, generation, stop));
  if (conversation.tools.some((tool) => tool.strict)) dropped.push('strict tool schemas');

  const tools = [...(search ? [writeSearchTool(search)] : []), ...conversation.tools.map(writeTool)];
  const system = systemTexts.map(textBlock);
  const messages = turns.map(({ role, parts }): WrittenMessage => ({ role, content: writeBlocks(parts) }));
  addCacheBreakpoints(tools, system, messages);
  const format = schema && { type: 'json_schema', schema };
  return {
    model: destination.model,
    max_tokens: generation.maxTokens,
    ...(tools.length > 0 && {
      tools,
      tool_choice: writeToolChoice(toolChoice, conversation.parallelToolCalls === false),
    }),
    system: system.length > 0 ? system : undefined,
    messages,
    thinking: generation.thinking,
    output_config: generation.effort || format ? { effort: generation.effort, format } : undefined,
    temperature: generation.temperature,
    top_p: generation.topP,
    top_k: generation.topK,
    stop_sequences: stop.length > 0 ? stop : undefined,
    stream: destination.stream || undefined,
  };
}
