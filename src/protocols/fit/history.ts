// Real clients leave calls without results (an interrupt), results without calls (a compaction), and
// other messages between the two. Every provider rejects all three.
import type { Message, Part, ToolCallPart, ToolResultPart } from '../conversation';
import { isBlankText, keepIfSame, mergeRuns, partsOfType, rewrite, rewriteParts, textPart } from '../parts';

const NO_RESULT = 'This call was interrupted and has no result.';
const ORPHAN_INTRODUCTION = 'Result of an earlier tool call:';
const NOTHING_SAID: Message = { role: 'user', parts: [textPart('(empty message)')] };

/** The assistant's messages up to the next one of anyone else's, and those up to the assistant's next. */
export interface Turn {
  said: Message[];
  replies: Message[];
}

export function splitTurns(messages: readonly Message[]): Turn[] {
  const turns: Turn[] = [];
  for (const message of messages) {
    const isAssistant = message.role === 'assistant';
    let turn = turns.at(-1);
    if (!turn || (isAssistant && turn.replies.length > 0)) {
      turn = { said: [], replies: [] };
      turns.push(turn);
    }
    (isAssistant ? turn.said : turn.replies).push(message);
  }
  return turns;
}

export function partsOf(messages: readonly Message[]): readonly Part[] {
  const only = messages.length === 1 ? messages[0] : undefined;
  return only?.parts ?? messages.flatMap((message) => message.parts);
}

/** Pairs each result with a call of the latest turn that used its id. */
export function pairResults(messages: readonly Message[]): Map<ToolCallPart, ToolResultPart> {
  const pairs = new Map<ToolCallPart, ToolResultPart>();
  const unanswered = new Map<string, ToolCallPart[]>();
  for (const { said, replies } of splitTurns(messages)) {
    const calls = partsOfType(partsOf(said), 'tool-call');
    for (const call of calls) unanswered.set(call.id, []);
    for (const call of calls) unanswered.get(call.id)?.push(call);
    for (const result of partsOfType(partsOf(replies), 'tool-result')) {
      const call = unanswered.get(result.callId)?.shift();
      if (call) pairs.set(call, result);
    }
  }
  return pairs;
}

function missingResult(call: ToolCallPart): ToolResultPart {
  return {
    type: 'tool-result',
    callId: call.id,
    toolName: call.name,
    content: [textPart(NO_RESULT)],
    isError: true,
  };
}

/** The usual case, which one look at each part can confirm: every call is answered at once and in order. */
function isIntact(messages: readonly Message[]): boolean {
  const open: string[] = [];
  for (const { role, parts } of messages) {
    if (open.length > 0 && (role === 'assistant' || parts.length === 0)) return false;
    for (const part of parts) {
      if (role === 'assistant') {
        if (part.type === 'tool-call') open.push(part.id);
      } else if (open.shift() !== (part.type === 'tool-result' ? part.callId : undefined)) return false;
    }
  }
  return open.length === 0;
}

/** `splitsTurns`: the target takes one assistant turn as several entries, each with a call. */
export function repairHistory(messages: Message[], splitsTurns: boolean): Message[] {
  if (isIntact(messages)) return messages;
  const pairs = pairResults(messages);
  const paired = new Set(pairs.values());
  const repaired = splitTurns(messages).flatMap(({ said, replies }) => {
    const calls = partsOfType(partsOf(said), 'tool-call');
    const results = calls.map((call) => pairs.get(call) ?? missingResult(call));
    const leading = new Set(partsOf(replies).slice(0, results.length));
    const hasEmptyReply = results.length > 0 && replies.some((reply) => reply.parts.length === 0);
    const isInPlace = !hasEmptyReply && results.every((result) => leading.has(result));
    const keepOrRemove = (part: Part): Part | Part[] => {
      if (part.type !== 'tool-result' || (isInPlace && leading.has(part))) return part;
      return paired.has(part) ? [] : [textPart(ORPHAN_INTRODUCTION), ...part.content];
    };
    const isSplit = partsOfType(partsOf(said.slice(0, -1)), 'tool-call').length > 0;
    return [
      ...(isSplit && !splitsTurns ? mergeRuns(said) : said),
      ...(isInPlace ? [] : [{ role: 'user' as const, parts: results }]),
      ...replies.flatMap((reply) => rewriteParts(reply, keepOrRemove)),
    ];
  });
  return keepIfSame(messages, repaired);
}

function dropBlank(part: Part): Part | Part[] {
  if (part.type !== 'tool-result') return isBlankText(part) ? [] : part;
  const content = rewrite(part.content, (inner) => (isBlankText(inner) ? [] : inner));
  return content === part.content ? part : { ...part, content };
}

function withoutBlanks(message: Message): Message[] {
  return message.parts.length === 0 ? [] : rewriteParts(message, dropBlank);
}

function hasUser(messages: Message[]): boolean {
  return messages.some((message) => message.role === 'user');
}

/** Removes blank text and empty messages. The user keeps the turn, or the model would go on with its last. */
export function dropBlanks(messages: Message[]): Message[] {
  const kept: Message[] = [];
  for (const { said, replies } of splitTurns(messages)) {
    const heard = rewrite(replies, withoutBlanks);
    for (const message of rewrite(said, withoutBlanks).concat(heard)) kept.push(message);
    if (hasUser(replies) && !hasUser(heard)) kept.push(NOTHING_SAID);
  }
  return keepIfSame(messages, kept);
}
