import type { JsonObject } from '../../base/json/value';
import type { Conversation, Tool, ToolChoice } from '../conversation';
import { partsOf } from '../fit/history';
import { forcesTool, outputInstruction } from '../instructions';
import { isSystem, partsOfType, textPart } from '../parts';
import type { Destination } from '../protocol';
import { isBeforeGemini3 } from './models';
import { SEARCH_TOOL } from './search';
import { writeThinking } from './thinking';
import { writeContents } from './write-contents';
import { MAX_STOP_SEQUENCES, writeSampling, writeSystem } from './write-settings';

const MODES = { auto: 'AUTO', none: 'NONE', required: 'ANY' };

/** `parameters` takes only a small part of JSON Schema. */
function writeFunction({ name, description, schema }: Tool): JsonObject {
  return { name, description, parametersJsonSchema: schema };
}

function writeChoice(choice: ToolChoice): JsonObject {
  if (typeof choice === 'string') return { mode: MODES[choice] };
  return { mode: MODES.required, allowedFunctionNames: [choice.name] };
}

function takesJsonMode({ tools, toolChoice }: Conversation, model: string): boolean {
  return tools.length === 0 || !(isBeforeGemini3(model) || forcesTool(toolChoice));
}

export function writeRequest(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): JsonObject {
  const { messages, tools, toolChoice, output, settings } = conversation;
  const hasTools = tools.length > 0;
  // Fitting has given later system text to the user, so what is left of it leads.
  const system = [...conversation.system, ...partsOfType(partsOf(messages.filter(isSystem)), 'text')];
  const jsonMode = takesJsonMode(conversation, destination.model) ? output : undefined;
  if (output && !jsonMode) {
    system.push(textPart(outputInstruction(output)));
    dropped.push('enforcement of the output format');
  }
  if (hasTools && conversation.parallelToolCalls === false) dropped.push('parallel_tool_calls');
  if ((settings.stop?.length ?? 0) > MAX_STOP_SEQUENCES) dropped.push('stop sequences after the fifth');
  const spoken = messages.filter((message) => !isSystem(message));
  return {
    systemInstruction: writeSystem(system),
    contents: writeContents(spoken, destination),
    tools: hasTools
      ? [{ functionDeclarations: tools.map(writeFunction) }]
      : conversation.search && [SEARCH_TOOL],
    toolConfig: hasTools && toolChoice ? { functionCallingConfig: writeChoice(toolChoice) } : undefined,
    generationConfig: {
      ...writeSampling(settings),
      thinkingConfig: writeThinking(settings.thinking, destination),
      responseMimeType: jsonMode && 'application/json',
      responseJsonSchema: jsonMode?.schema,
    },
  };
}
