import type { ContentPart, Conversation, Message, Part, TextPart } from '../conversation';
import { longTextPart, rewrite, textPart } from '../parts';
import { joinStreamedPieces } from './streamed-pieces';

/** Claude Code opens its system text with a line that changes on every request, which defeats other caches. */
const BILLING_LINE = /^x-anthropic-billing-header:[^\n]*\n*/;

export function withoutBillingLine(system: readonly TextPart[]): TextPart[] {
  return system
    .map((part) => textPart(part.text.replace(BILLING_LINE, '')))
    .filter((part) => part.text !== '');
}

function stripContent(part: ContentPart): ContentPart[] {
  if (part.type === 'native') return [];
  if (part.type === 'text') return [part.wire ? (longTextPart(part, 'text') ?? textPart(part.text)) : part];
  if (part.type === 'document' && 'base64' in part.source && part.source.mediaType.startsWith('text/')) {
    return [textPart(Buffer.from(part.source.base64, 'base64').toString())];
  }
  return [{ ...part, wire: undefined }];
}

function stripPart(part: Part): Part[] {
  if (part.type === 'tool-result')
    return [{ ...part, content: rewrite(part.content, stripContent), wire: undefined }];
  if (part.type === 'tool-call' || part.type === 'reasoning') return [{ ...part, wire: undefined }];
  return stripContent(part);
}

/** Removes all that belongs to the client's protocol alone, so that no writer can leak it into another. */
export function stripClientForms(conversation: Conversation): Conversation {
  const stripped = conversation.messages.map(
    ({ role, parts }): Message => ({
      role: role === 'developer' ? 'system' : role,
      parts: rewrite(parts, stripPart),
    }),
  );
  const messages = conversation.keepsStreamedPieces ? joinStreamedPieces(stripped) : stripped;
  return { ...conversation, system: withoutBillingLine(conversation.system), messages };
}
