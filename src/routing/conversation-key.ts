// How requests are known to belong to one conversation.
import { digest } from '../base/digest';
import { deferredText } from '../base/json/long-text';
import type { Message, Part } from '../protocols/conversation';
import type { ClientRequest } from '../protocols/protocol';

/** Ours first, then those of Claude Code, Codex and opencode. */
const SESSION_HEADERS = [
  'x-turnout-session',
  'x-claude-code-session-id',
  'session-id',
  'session_id',
  'x-session-id',
  'x-session-affinity',
];

/** Both ends of a text and its length tell openings apart, without a pass over a long one. */
const EDGE_LENGTH = 1000;

function gist(part: Part): string {
  if (part.type === 'tool-result') return part.callId;
  if (part.type !== 'text') return part.type;
  const long = deferredText(part, 'text');
  if (long) return long.outline(EDGE_LENGTH);
  const { text } = part;
  const edges = text.length > 2 * EDGE_LENGTH ? text.slice(0, EDGE_LENGTH) + text.slice(-EDGE_LENGTH) : text;
  return `${text.length} ${edges}`;
}

/** All that the user said before the first answer: some assistants open with the same preamble every time. */
function openingOf(messages: Message[]): string {
  const firstAnswer = messages.findIndex(({ role }) => role === 'assistant');
  const opening = firstAnswer === -1 ? messages : messages.slice(0, firstAnswer);
  return opening
    .filter(({ role }) => role === 'user')
    .map(({ parts }) => parts.map(gist).join('\n'))
    .join('\n');
}

/**
 * The closest name first. A session's side requests and subagents share its header but have openings of
 * their own, so they don't move it; the header alone finds it again once its history has been trimmed.
 */
export function conversationKeys(agent: string, { headers, conversation }: ClientRequest): string[] {
  const session = SESSION_HEADERS.map((name) => headers[name]).find(Boolean);
  const thread = digest(`${agent}\n${session ?? ''}\n${openingOf(conversation.messages)}`);
  return session ? [thread, digest(`${agent}\n${session}`)] : [thread];
}

/** `opening`: nothing has answered yet. `tool-loop`: it brings the results that the last answer asked for. */
export function stageOf({ conversation }: ClientRequest): 'opening' | 'tool-loop' | 'next-message' {
  const { messages } = conversation;
  const lastAnswer = messages.findLastIndex(({ role }) => role === 'assistant');
  const since = messages.slice(lastAnswer + 1);
  if (since.some(({ parts }) => parts.some(({ type }) => type === 'tool-result'))) return 'tool-loop';
  return lastAnswer === -1 && conversation.continues === undefined ? 'opening' : 'next-message';
}
