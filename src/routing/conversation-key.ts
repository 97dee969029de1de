// How requests are known to belong to one conversation.
import { digest } from '../base/digest';
import { deferredText } from '../base/json/long-text';
import type { Message, Part } from '../protocols/conversation';
import type { ClientRequest } from '../protocols/protocol';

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
  let opening = '';
  for (const { role, parts } of messages) {
    if (role === 'assistant') break;
    if (role === 'user') for (const part of parts) opening += `\n${gist(part)}`;
  }
  return opening;
}

/** Ours first, then those of Claude Code, Codex and opencode. */
function sessionOf(headers: ClientRequest['headers']): string | string[] | undefined {
  return (
    headers['x-turnout-session'] ||
    headers['x-claude-code-session-id'] ||
    headers['session-id'] ||
    headers.session_id ||
    headers['x-session-id'] ||
    headers['x-session-affinity']
  );
}

/**
 * The closest name first. A session's side requests and subagents share its header but have openings of
 * their own, so they don't move it; the header alone finds it again once its history has been trimmed.
 */
export function conversationKeys(agent: string, { headers, conversation }: ClientRequest): string[] {
  const session = sessionOf(headers);
  const thread = digest(`${agent}\n${session ?? ''}${openingOf(conversation.messages)}`);
  return session ? [thread, digest(`${agent}\n${session}`)] : [thread];
}

/** For a provider that keeps a conversation near its cache. It reveals nothing of the conversation. */
export function sessionId(request: ClientRequest): string {
  return conversationKeys('', request).at(-1) ?? '';
}

/** `opening`: nothing has answered yet. `tool-loop`: it brings the results that the last answer asked for. */
export function stageOf({ conversation }: ClientRequest): 'opening' | 'tool-loop' | 'next-message' {
  const { messages } = conversation;
  const lastAnswer = messages.findLastIndex(({ role }) => role === 'assistant');
  const bringsResults = ({ parts }: Message, index: number): boolean =>
    index > lastAnswer && parts.some(({ type }) => type === 'tool-result');
  if (messages.some(bringsResults)) return 'tool-loop';
  return lastAnswer === -1 && conversation.continues === undefined ? 'opening' : 'next-message';
}
