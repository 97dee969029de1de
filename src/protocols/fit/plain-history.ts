// The plainer forms of a history, for servers whose chat template takes only the simplest shape.
import type { Quirks } from '../../config/presets/quirks';
import type { ContentPart, Conversation, Message, Part } from '../conversation';
import { isSystem, keepIfSame, partsOfType, rewrite, rewriteParts, textPart } from '../parts';

export const OPENING: Message = { role: 'user', parts: [textPart('(The conversation begins.)')] };

/** Without the client's own JSON, neighbouring texts can be written as one. A cache mark needs that JSON. */
function joinable<Kept extends Part>(part: Kept): Kept | ContentPart {
  return part.type === 'text' && part.wire && !part.wire.cache_control ? textPart(part.text) : part;
}

function joined(first: Message, second: Message): Message {
  const wire = second.role === 'assistant' ? second.wire : undefined;
  return { role: first.role, parts: [...first.parts, ...second.parts].map(joinable), wire };
}

function withOneSystemMessage(conversation: Conversation): Conversation {
  const { system, messages } = conversation;
  const firstSpoken = messages.findIndex((message) => !isSystem(message));
  const leading = messages.slice(0, Math.max(firstSpoken, 0));
  if (leading.length + Math.sign(system.length) < 2) return conversation;
  const parts = leading.flatMap((message) => message.parts).map(joinable);
  const rest = messages.slice(leading.length);
  if (system.length === 0) return { ...conversation, messages: [{ role: 'system', parts }, ...rest] };
  const texts = partsOfType(parts, 'text');
  return texts.length < parts.length
    ? conversation
    : { ...conversation, system: [...system, ...texts], messages: rest };
}

function isOnlyContent({ parts }: Message): boolean {
  return parts.every(({ type }) => type === 'text' || type === 'image' || type === 'document');
}

/** Calls and results stay as they are, since templates place those by rules of their own. */
export function alternateRoles(messages: Message[]): Message[] {
  const merged: Message[] = [];
  for (const message of messages) {
    const last = merged.at(-1);
    const canJoin = last?.role === message.role && !isSystem(message) && isOnlyContent(last);
    if (canJoin && (message.role === 'assistant' || isOnlyContent(message)))
      merged.splice(-1, 1, joined(last, message));
    else merged.push(message);
  }
  const firstSpoken = merged.findIndex((message) => !isSystem(message));
  if (merged[firstSpoken]?.role === 'assistant') merged.splice(firstSpoken, 0, OPENING);
  return keepIfSame(messages, merged);
}

/** A block that the reader could put in words, such as a search result or a reference to a tool, goes as those words. */
function asPlainText<Kept extends Part>(part: Kept): Kept | ContentPart {
  return part.type === 'text' && part.wire && !('text' in part.wire) ? textPart(part.text) : part;
}

function withoutWire<Kept extends Part>(part: Kept): Kept | ContentPart {
  return part.type === 'text' && part.wire ? textPart(part.text) : part;
}

function withTexts(conversation: Conversation, fitText: typeof asPlainText): Conversation {
  const fitPart = (part: Part): Part => {
    if (part.type !== 'tool-result') return fitText(part);
    const content = rewrite(part.content, fitText);
    return content === part.content
      ? part
      : { ...part, content, wire: part.wire?.cache_control ? part.wire : undefined };
  };
  const messages = rewrite(conversation.messages, (message) => rewriteParts(message, fitPart));
  return messages === conversation.messages ? conversation : { ...conversation, messages };
}

export function withPlainHistory(conversation: Conversation, quirks: Quirks): Conversation {
  let fitted = quirks.plainContentOnly ? withTexts(conversation, asPlainText) : conversation;
  if (quirks.textAsString) fitted = withTexts(fitted, withoutWire);
  return quirks.oneSystemMessage ? withOneSystemMessage(fitted) : fitted;
}
