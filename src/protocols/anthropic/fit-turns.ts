// The protocol's rules on who speaks first and last, and on thinking inside a tool loop.

import type { Message, Part } from '../conversation';
import { partsOf, splitTurns } from '../fit/history';
import { OPENING } from '../fit/plain-history';
import { GO_ON } from '../fit/roles';
import { isSystem, keepIfSame, partsOfType, rewriteParts, textPart } from '../parts';
import type { ModelTraits } from './models';

const CLAUDE_CALL_PREFIX = 'toolu_';

function hasPart(message: Message, type: Part['type']): boolean {
  return message.parts.some((part) => part.type === type);
}

/** A system message may not come first. Anthropic lets the assistant open, where some who speak its protocol don't. */
function fitOpening(messages: Message[]): Message[] {
  const spoken = messages.findIndex((message) => !isSystem(message));
  const firstSpoken = spoken === -1 ? messages.length : spoken;
  const fitted = messages.map((message, index): Message => {
    const isEarlySystem = index < firstSpoken && hasPart(message, 'text');
    return isEarlySystem ? { ...message, role: 'user' } : message;
  });
  const opener = fitted.find((message) => !isSystem(message));
  const isAsClientWrote = opener?.wire !== undefined && hasPart(opener, 'text');
  return opener?.role === 'user' || isAsClientWrote ? fitted : [OPENING, ...fitted];
}

/** The assistant has the last word, for the model to carry on. A paused server tool does not count. */
export function endsInPrefill(messages: readonly Message[]): boolean {
  const last = messages.at(-1);
  return last?.role === 'assistant' && !hasPart(last, 'native');
}

/** A prefill may not end in white space. */
function withTrimmedEnd(messages: Message[]): Message[] {
  const prefill = messages.at(-1);
  const last = prefill?.parts.at(-1);
  if (!prefill || last?.type !== 'text' || last.text === last.text.trimEnd()) return messages;
  return messages.with(-1, { ...prefill, parts: prefill.parts.with(-1, textPart(last.text.trimEnd())) });
}

/**
 * Thinking may not end a turn, as it does when an answer was cut short, nor be part of a prefill. Before
 * the adaptive kind, it also had to open its turn.
 */
function withoutStrayThinking(messages: Message[], { thinkingTypes }: ModelTraits): Message[] {
  return splitTurns(messages).flatMap(({ said, replies }) => {
    const isPrefill = replies.length === 0 && endsInPrefill(said);
    const isLate = !thinkingTypes.includes('adaptive') && !opensWithThinking(said);
    const parts = partsOf(said);
    const kept =
      isPrefill || isLate ? [] : parts.slice(0, parts.findLastIndex((part) => part.type !== 'reasoning') + 1);
    const fit = (part: Part): Part | Part[] => (part.type !== 'reasoning' || kept.includes(part) ? part : []);
    return [...said.flatMap((message) => rewriteParts(message, fit)), ...replies];
  });
}

/** The same array when the model takes it as it is. */
export function fitTurns(messages: Message[], traits: ModelTraits, hasOutputSchema: boolean): Message[] {
  const opened = fitOpening(withoutStrayThinking(messages, traits));
  const canPrefill = traits.takesPrefill && !hasOutputSchema && opened.at(-1)?.parts.at(-1)?.type === 'text';
  if (!endsInPrefill(opened)) return keepIfSame(messages, opened);
  return keepIfSame(messages, canPrefill ? withTrimmedEnd(opened) : [...opened, GO_ON]);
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
