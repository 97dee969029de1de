import { asString, type Json, type JsonObject } from '../../base/json/value';
import type { ContentPart, Message, NativePart, Part, ToolResultPart } from '../conversation';
import { partsOfType, sourceAsUrl, textPart, writeJoinedText, writeText } from '../parts';
import type { Destination } from '../protocol';
import { callTypeOf, writeCall } from './calls';
import { writeReturnedReasoning } from './reasoning';

function writeContentPart(part: ContentPart, textType: string): JsonObject {
  if (part.type === 'native') return part.wire;
  if (part.wire) return part.wire;
  if (part.type === 'text') return { type: textType, text: writeText(part) };
  const url = sourceAsUrl(part.source);
  if (part.type === 'image') return { type: 'input_image', image_url: url, detail: part.detail ?? 'auto' };
  if ('url' in part.source) return { type: 'input_file', file_url: url };
  return { type: 'input_file', filename: part.name ?? 'document.pdf', file_data: url };
}

/** Plain text goes as a string, the only form that every compatible server takes from every role. */
function writeContent(parts: ContentPart[], textType = 'input_text'): Json {
  const isPlain = parts.every((part) => part.type === 'text' && !part.wire);
  return isPlain ? writeJoinedText(parts) : parts.map((part) => writeContentPart(part, textType));
}

function markAsError(content: ContentPart[]): ContentPart[] {
  const [first, ...rest] = content;
  return first?.type === 'text'
    ? [textPart(`Error: ${first.text}`), ...rest]
    : [textPart('Error:'), ...content];
}

function writeResult({ callId, content, isError, wire }: ToolResultPart): JsonObject {
  if (wire) return { ...wire, call_id: callId };
  const shown = content.length > 0 ? content : [textPart('(no output)')];
  const output = writeContent(isError ? markAsError(shown) : shown);
  return { type: 'function_call_output', call_id: callId, output };
}

/** A native part is a whole item, unless it came out of a message or a tool's output. */
function isWholeItem({ wire }: NativePart, message: Message): boolean {
  return message.wire === undefined && !asString(wire.type)?.startsWith('input_');
}

function isContent(part: Part, message: Message): part is ContentPart {
  if (part.type === 'native') return !isWholeItem(part, message);
  return part.type === 'text' || part.type === 'image' || part.type === 'document';
}

function writeMessage({ role, wire }: Message, content: ContentPart[]): JsonObject[] {
  const isAssistant = role === 'assistant';
  const allowed = content.filter((part) => !isAssistant || part.type === 'text' || part.wire);
  if (allowed.length === 0) return [];
  const textType = isAssistant ? 'output_text' : 'input_text';
  const phase = partsOfType(allowed, 'text')[0]?.phase;
  return [
    { ...wire, type: 'message', role, content: writeContent(allowed, textType), ...(phase && { phase }) },
  ];
}

function writeItem(part: Part, { quirks }: Destination): JsonObject[] {
  if (part.type === 'reasoning') return writeReturnedReasoning(part, quirks);
  if (part.type === 'tool-result') return [writeResult(part)];
  if (part.type !== 'tool-call') return part.wire ? [part.wire] : [];
  const type = callTypeOf(part, part.wire?.type === 'tool_search_call');
  return [{ ...part.wire, ...writeCall(part, type) }];
}

/** One item for each run of content, and one for each other part, in their order. */
export function writeItems(message: Message, destination: Destination): JsonObject[] {
  const [first] = message.parts;
  // The text beside an item of this protocol's own says the same to the other protocols.
  if (first?.type === 'native' && isWholeItem(first, message)) return [first.wire];
  const items: JsonObject[] = [];
  let content: ContentPart[] = [];
  for (const part of message.parts) {
    if (isContent(part, message)) {
      content.push(part);
      continue;
    }
    items.push(...writeMessage(message, content), ...writeItem(part, destination));
    content = [];
  }
  return [...items, ...writeMessage(message, content)];
}

/** OpenAI rejects reasoning that leads to nothing, as an answer that was cut short leaves it. */
export function withoutLastReasoning(said: JsonObject[]): JsonObject[] {
  return said.slice(0, said.findLastIndex((item) => item.type !== 'reasoning') + 1);
}
