import type { Json, JsonObject } from '../../base/json/value';
import type { Conversation, Message, OutputFormat, Tool } from '../conversation';
import { forcesTool, toolInstruction } from '../instructions';
import { mergeRuns, partsOfType, textPart } from '../parts';
import type { Destination } from '../protocol';
import { writeMessage } from './write-messages';
import { writeOptions, writeThink } from './write-settings';

/** There is no tool choice here. The nearest thing is to offer only the tools that may be called, and to ask. */
function offeredTools({ tools, toolChoice, parallelToolCalls }: Conversation, dropped: string[]): Tool[] {
  if (toolChoice === 'none' || tools.length === 0) return [];
  if (forcesTool(toolChoice)) dropped.push('enforcement of tool_choice');
  if (parallelToolCalls === false) dropped.push('parallel_tool_calls');
  return typeof toolChoice === 'object' ? tools.filter(({ name }) => name === toolChoice.name) : tools;
}

function writeTool({ name, description, schema }: Tool): JsonObject {
  return { type: 'function', function: { name, description, parameters: schema } };
}

function writeFormat(output: OutputFormat | undefined): Json | undefined {
  return output && (output.schema ?? 'json');
}

function writeMessages({ system, messages, tools, toolChoice }: Conversation): JsonObject[] {
  const demand = tools.length > 0 && forcesTool(toolChoice) ? [textPart(toolInstruction(toolChoice))] : [];
  const parts = [...system, ...demand];
  const opening: Message[] = parts.length > 0 ? [{ role: 'system', parts }] : [];
  const calls = messages.flatMap((message) => partsOfType(message.parts, 'tool-call'));
  const toolNames = new Map(calls.map(({ id, name }) => [id, name]));
  return mergeRuns([...opening, ...messages]).flatMap((message) => writeMessage(message, toolNames));
}

/** All but the prompt and the tools, which is the same for `/api/chat` and `/api/generate`. */
export function writeGeneration(conversation: Conversation, destination: Destination): JsonObject {
  const { settings } = conversation;
  const { model, stream, options } = destination;
  return {
    format: options.format ?? writeFormat(conversation.output),
    think: writeThink(settings.thinking, model),
    options: {
      ...writeOptions(settings),
      top_k: options.top_k ?? settings.topK,
      num_ctx: options.num_ctx ?? destination.window,
    },
    keep_alive: options.keep_alive,
    // Otherwise Ollama silently forgets what does not fit, and the client never learns to compact.
    truncate: false,
    shift: false,
    stream,
  };
}

export function writeRequest(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): JsonObject {
  const tools = offeredTools(conversation, dropped).map(writeTool);
  return {
    model: destination.model,
    messages: writeMessages(conversation),
    tools: tools.length > 0 ? tools : undefined,
    ...writeGeneration(conversation, destination),
  };
}
