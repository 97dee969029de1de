import type { Conversation } from '../conversation';
import { forcesTool, toolInstruction } from '../instructions';
import type { Destination } from '../protocol';
import { PROTOCOLS } from '../registry';
import { addSystemPrompt } from './settings';

function canForce({ quirks, accepts }: Destination): boolean {
  return !quirks.noForcedTool && !(quirks.noForcedToolWhileThinking && accepts.alwaysThinks);
}

export function refusesToolChoice({ toolChoice }: Conversation, destination: Destination): boolean {
  if (!forcesTool(toolChoice)) return false;
  return !canForce(destination) || (toolChoice !== 'required' && destination.quirks.noNamedTool === true);
}

/** The nearest that the target takes: the one tool alone and required, or else a plea in the system text. */
export function fitToolChoice(
  conversation: Conversation,
  destination: Destination,
  dropped: string[],
): Conversation {
  const { toolChoice, tools } = conversation;
  if (!forcesTool(toolChoice) || !refusesToolChoice(conversation, destination)) return conversation;
  if (toolChoice !== 'required' && canForce(destination)) {
    return {
      ...conversation,
      tools: tools.filter(({ name }) => name === toolChoice.name),
      toolChoice: 'required',
    };
  }
  dropped.push('enforcement of tool_choice');
  const { rules } = PROTOCOLS[destination.protocol].provider;
  return addSystemPrompt({ ...conversation, toolChoice: 'auto' }, toolInstruction(toolChoice), rules);
}
