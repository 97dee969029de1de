// The protocol's rules on who speaks first and last, and on thinking inside a tool loop.

import type { Message, Part } from '../conversation';
import { splitTurns } from '../fit/history';
import { isSystem, keepIfSame, partsOfType, textPart } from '../parts';

const OPENING: Message = { role: 'user', parts: [textPart('(The conversation begins.)')] };
const GO_ON: Message = {
  role: 'user',
  parts: [textPart('Continue from where your last message ends, without repeating it.')],
};

const CLAUDE_CALL_PREFIX = 'toolu_';

function hasPart(message: Message, type: Part['type']): boolean {
  return message.parts.some((part) => part.type === type);
}

/** The user speaks first. */
function fitOpening(messages: Message[]): Message[] {
  const spoken = messages.findIndex((message) => !isSystem(message));
  const firstSpoken = spoken === -1 ? messages.length : spoken;
  const fitted = messages.map((message, index): Message => {
    const isEarlySystem = index < firstSpoken && hasPart(message, 'text');
    return isEarlySystem ? { ...message, role: 'user' } : message;
  });
  return fitted.find((message) => !isSystem(message))?.role === 'user' ? fitted : [OPENING, ...fitted];
}

/** The assistant has the last word, for the model to carry on. A paused server tool does not count. */
export function endsInPrefill(messages: readonly Message[]): boolean {
  const last = messages.at(-1);
  return last?.role === 'assistant' && !hasPart(last, 'native');
}

/** The same array when the model takes it as it is. */
export function fitTurns(messages: Message[], takesPrefill: boolean): Message[] {
  const opened = fitOpening(messages);
  const canPrefill = takesPrefill && opened.at(-1)?.parts.at(-1)?.type === 'text';
  return keepIfSame(messages, endsInPrefill(opened) && !canPrefill ? [...opened, GO_ON] : opened);
}

function opensWithThinking(said: readonly Message[] = []): boolean {
  return said[0]?.parts[0]?.type === 'reasoning';
}

/** Whether the conversation is inside a tool loop that Claude did not begin by thinking. */
export function isInUnthinkingLoop(messages: readonly Message[]): boolean {
  const turns = splitTurns(messages);
  const loopStart = turns.findLastIndex(({ replies }) => !replies.some((one) => hasPart(one, 'tool-result')));
  const loop = turns.slice(loopStart + 1);
  const latest = loop.at(-1)?.said;
  if (!latest || opensWithThinking(latest)) return false;
  // Unless thinking is interleaved, Claude thinks only at a loop's first step, and accepts its own later ones.
  const calls = latest.flatMap((message) => partsOfType(message.parts, 'tool-call'));
  return !(opensWithThinking(loop[0]?.said) && calls.every((call) => call.id.startsWith(CLAUDE_CALL_PREFIX)));
}
