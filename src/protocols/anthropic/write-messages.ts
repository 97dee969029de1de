import type { LongText } from '../../base/json/long-text';
import type { JsonObject } from '../../base/json/value';
import { InexpressibleError } from '../client-error';
import type { DocumentPart, ImagePart, MediaSource, Message, Part, ToolResultPart } from '../conversation';
import { imageTypeOf } from '../image-type';
import { inputAsObject, writeText } from '../parts';
import { TOOL_CHANGES } from './read-content';
import { writeThinkingBlock } from './signatures';

const MEDIA_TYPES = {
  image: ['image/jpeg', 'image/png', 'image/gif', 'image/webp'],
  document: ['application/pdf'],
};

export function textBlock(text: string | LongText): JsonObject {
  return { type: 'text', text };
}

function writeSource(source: MediaSource, accepted: string[]): JsonObject {
  if ('url' in source) return { type: 'url', url: source.url };
  const mediaType =
    imageTypeOf(source.base64) ?? source.mediaType.toLowerCase().replace('image/jpg', 'image/jpeg');
  if (!accepted.includes(mediaType)) throw new InexpressibleError(`a file of type ${mediaType.slice(0, 60)}`);
  return { type: 'base64', media_type: mediaType, data: source.base64 };
}

function writeMedia(part: ImagePart | DocumentPart): JsonObject {
  const title = part.type === 'document' ? part.name || undefined : undefined;
  return { type: part.type, source: writeSource(part.source, MEDIA_TYPES[part.type]), title };
}

function writeToolResult({ callId, content, isError, wire }: ToolResultPart): JsonObject {
  const blocks = content.map((part) => part.wire ?? writeBlock(part));
  // A failure must say something, though a success need not.
  if (isError && blocks.length === 0) blocks.push(textBlock('(no output)'));
  return {
    ...wire,
    type: 'tool_result',
    tool_use_id: callId,
    content: blocks.length > 0 ? blocks : undefined,
    is_error: isError || undefined,
  };
}

function writeBlock(part: Part): JsonObject {
  switch (part.type) {
    case 'text':
      // A tool reference is valid only inside a result, and an orphaned result's content is moved out.
      return part.wire && part.wire.type !== 'tool_reference' ? part.wire : textBlock(writeText(part));
    case 'image':
    case 'document':
      return part.wire ?? writeMedia(part);
    case 'native':
      return part.wire;
    case 'reasoning':
      return part.wire ?? writeThinkingBlock(part.text, part.signature);
    case 'tool-call':
      return { ...part.wire, type: 'tool_use', id: part.id, name: part.name, input: inputAsObject(part) };
    case 'tool-result':
      return writeToolResult(part);
  }
}

export function writeBlocks(parts: readonly Part[]): JsonObject[] {
  return parts.map(writeBlock);
}

/** A system message that became the user's leaves behind what only a system message may hold. */
export function forwardMessage({ role, parts, wire }: Message): JsonObject[] {
  // A system message that shows nothing has itself as its only part.
  const blocks = writeBlocks(parts.filter((part) => !wire || part.wire !== wire));
  if (!wire || wire.role === role) return blocks.length > 0 ? [{ ...wire, role, content: blocks }] : [];
  const content = blocks.filter((block) => !TOOL_CHANGES.includes(block.type ?? null));
  return content.length > 0 ? [{ role, content }] : [];
}
