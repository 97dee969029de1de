import type { Json, JsonObject } from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import { InexpressibleError } from '../client-error';
import type { Message, Part, ToolCallPart, ToolResultPart } from '../conversation';
import { ATTACHMENT_NOTE } from '../fit/roles';
import {
  inputAsText,
  joinReasoning,
  joinText,
  partsOfType,
  sourceAsUrl,
  writeJoinedText,
  writeText,
} from '../parts';
import type { Destination } from '../protocol';
import { writeDetail, writeThoughtSignature } from './signatures';

const NO_OUTPUT = '(no output)';

function isMedia(part: Part): boolean {
  return part.type === 'image' || part.type === 'document';
}

function writeContentPart(part: Part): JsonObject[] {
  if (part.type === 'reasoning' || part.type === 'tool-call' || part.type === 'tool-result') return [];
  if (part.type === 'native' || part.wire) return part.wire ? [part.wire] : [];
  if (part.type === 'text') return [{ type: 'text', text: writeText(part) }];
  const url = sourceAsUrl(part.source);
  if (part.type === 'image') return [{ type: 'image_url', image_url: { url, detail: part.detail } }];
  if ('url' in part.source) throw new InexpressibleError('a document given by its URL');
  const { mediaType } = part.source;
  if (mediaType !== 'application/pdf')
    throw new InexpressibleError(`a file of type ${mediaType.slice(0, 60)}`);
  return [{ type: 'file', file: { filename: part.name ?? 'document.pdf', file_data: url } }];
}

/** Plain text goes as a string, the only form that every compatible server takes. */
function writeContent(parts: Part[]): Json {
  const needsList = (part: Part): boolean =>
    isMedia(part) || part.type === 'native' || (part.type === 'text' && part.wire !== undefined);
  return parts.some(needsList) ? parts.flatMap(writeContentPart) : writeJoinedText(parts);
}

export function writeToolCall(call: ToolCallPart): JsonObject {
  const { id, name } = call;
  const input = inputAsText(call);
  if (call.freeform) return { id, type: 'custom', custom: { name, input } };
  return { id, type: 'function', function: { name, arguments: input } };
}

function writeReasoning({ parts, wire }: Message, quirks: Quirks): JsonObject {
  const reasoning = partsOfType(parts, 'reasoning');
  const details = reasoning.flatMap((part) => (part.wire ? [part.wire] : writeDetail(part)));
  const signed = reasoning.find((part) => part.signature?.format === 'gemini');
  const opaque = reasoning.findLast((part) => part.signature?.format === 'copilot')?.signature?.value;
  const clientsField = ['reasoning_content', 'reasoning', 'reasoning_text'].find(
    (field) => wire && field in wire,
  );
  const field = opaque ? 'reasoning_text' : (quirks.reasoningField ?? clientsField ?? 'none');
  return {
    reasoning_content: undefined,
    reasoning: undefined,
    reasoning_text: undefined,
    reasoning_opaque: opaque,
    thought_signature: undefined,
    ...(field !== 'none' && reasoning.length > 0 && { [field]: joinReasoning(parts) }),
    reasoning_details: details.length > 0 ? details : undefined,
    extra_content: writeThoughtSignature(signed?.signature),
  };
}

function writeAssistant(message: Message, quirks: Quirks): JsonObject {
  const calls = partsOfType(message.parts, 'tool-call').map((call) => ({
    ...call.wire,
    ...writeToolCall(call),
    extra_content: writeThoughtSignature(call.signature),
  }));
  const content = writeContent(message.parts.filter((part) => !isMedia(part)));
  return {
    ...message.wire,
    role: 'assistant',
    content: content === '' && calls.length > 0 ? null : content,
    ...writeReasoning(message, quirks),
    tool_calls: calls.length > 0 ? calls : undefined,
  };
}

function writeToolResult({ callId, content, isError, wire }: ToolResultPart): JsonObject {
  if (wire) return { ...wire, tool_call_id: callId };
  const notes = content.some(isMedia) ? [ATTACHMENT_NOTE] : [];
  const shown = [...content, ...notes];
  const text = isError ? `Error: ${joinText(shown) || NO_OUTPUT}` : writeJoinedText(shown) || NO_OUTPUT;
  return { role: 'tool', tool_call_id: callId, content: text };
}

/** A tool message holds text only, so a result's images follow in a user message, after all the results. */
function writeUser(message: Message): JsonObject[] {
  const results = partsOfType(message.parts, 'tool-result');
  const attachments = results.flatMap((result) => (result.wire ? [] : result.content.filter(isMedia)));
  const rest = [...attachments, ...message.parts.filter((part) => part.type !== 'tool-result')];
  const said = { ...message.wire, role: message.role, content: writeContent(rest) };
  return [...results.map(writeToolResult), ...(rest.length > 0 ? [said] : [])];
}

export function forwardMessage(message: Message, { quirks }: Destination): JsonObject[] {
  const { role, parts, wire } = message;
  const isPlain = !wire && parts.length > 0 && parts.every((part) => part.type === 'text');
  if (isPlain) return [{ role, content: writeContent(parts) }];
  return role === 'assistant' ? [writeAssistant(message, quirks)] : writeUser(message);
}
