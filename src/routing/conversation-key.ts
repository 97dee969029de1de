import { digest } from '../base/digest';
import type { Conversation, Part } from '../protocols/conversation';

function gist(part: Part): string {
  if (part.type === 'text') return part.text;
  return part.type === 'tool-result' ? part.callId : part.type;
}

/** The same for a request and the client's retry of it, whether or not that is streamed or keeps partial text. */
export function conversationKey({ messages }: Conversation): string {
  const opening = messages.find((message) => message.role === 'user');
  return digest(opening?.parts.map(gist).join('\n') ?? '');
}
