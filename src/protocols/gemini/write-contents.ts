// Writes a request's history. A part that still has the client's own JSON keeps what fitting left alone.
import { asObject, type JsonObject } from '../../base/json/value';
import type { ContentPart, MediaSource, Message, Part, ToolCallPart, ToolResultPart } from '../conversation';
import { ATTACHMENT_NOTE, GO_ON } from '../fit/roles';
import { imageTypeOf } from '../image-type';
import { inputAsObject, mergeRuns, partsOfType, textPart, writeJoinedText, writeText } from '../parts';
import type { Destination } from '../protocol';
import { sentId } from './call-ids';
import { keyOf } from './fields';
import { isBeforeGemini3 } from './models';
import { ownValue, SignaturePlacer, withSignature } from './signatures';

/** A call must follow something that the user said. */
export const OPENING: Message = { role: 'user', parts: [textPart('(The conversation begins.)')] };

function typeOfImageAt(url: string): string {
  const ending = /\.(png|webp|gif|heic|heif)($|[?#])/i.exec(url)?.[1];
  return `image/${ending?.toLowerCase() ?? 'jpeg'}`;
}

function writeMedia(source: MediaSource, isImage: boolean): JsonObject {
  if ('url' in source) {
    const mimeType = isImage ? typeOfImageAt(source.url) : 'application/pdf';
    return { fileData: { mimeType, fileUri: source.url } };
  }
  return { inlineData: { mimeType: imageTypeOf(source.base64) ?? source.mediaType, data: source.base64 } };
}

function writeContentPart(part: ContentPart): JsonObject {
  if (part.type === 'native') return part.wire;
  if (part.wire) return part.wire;
  return part.type === 'text' ? { text: writeText(part) } : writeMedia(part.source, part.type === 'image');
}

/** Sets members of the object that a part holds under this name, in the client's own spelling. */
function within(wire: JsonObject | undefined, name: string, members: JsonObject): JsonObject {
  const key = keyOf(wire, name);
  return { ...wire, [key]: { ...asObject(wire?.[key]), ...members } };
}

export function writeCall(call: ToolCallPart): JsonObject {
  return within(call.wire, 'functionCall', {
    id: sentId(call.id),
    name: call.name,
    args: inputAsObject(call),
  });
}

export function writeModelParts(parts: Part[]): JsonObject[] {
  const placer = new SignaturePlacer();
  const written = parts.flatMap((part): JsonObject[] => {
    if (part.type === 'tool-result') return [];
    if (part.type === 'tool-call') return placer.place(writeCall(part), part.signature);
    if (part.type !== 'reasoning') return placer.place(writeContentPart(part));
    if (part.wire) return [withSignature(part.wire, ownValue(part.signature))];
    return [...placer.hold(part.signature), ...(part.text ? [{ text: part.text, thought: true }] : [])];
  });
  return [...written, ...placer.flush()];
}

/** Media that the result can't hold is added to `moved`. */
function writeResult(result: ToolResultPart, model: string, moved: JsonObject[]): JsonObject {
  const { callId, toolName, content, isError, wire } = result;
  const head = { id: sentId(callId), name: toolName };
  if (wire) return within(wire, 'functionResponse', head);
  const media = content.filter((part) => part.type !== 'text').map(writeContentPart);
  const holdsMedia = media.length > 0 && !isBeforeGemini3(model) && media.every((part) => part.inlineData);
  if (!holdsMedia) moved.push(...media);
  const text = writeJoinedText(media.length > 0 && !holdsMedia ? [...content, ATTACHMENT_NOTE] : content);
  const response = isError ? { error: text } : { output: text };
  return { functionResponse: { ...head, response, parts: holdsMedia ? media : undefined } };
}

/** Results get an entry to themselves, since Google counts its parts against the calls. */
export function writeMessage({ role, parts, wire }: Message, { model }: Destination): JsonObject[] {
  if (role === 'assistant') return [{ ...wire, role: 'model', parts: writeModelParts(parts) }];
  const said: JsonObject[] = [];
  const results = partsOfType(parts, 'tool-result').map((result) => writeResult(result, model, said));
  for (const part of parts) {
    const isContent = part.type !== 'tool-result' && part.type !== 'tool-call' && part.type !== 'reasoning';
    if (isContent) said.push(writeContentPart(part));
  }
  return [results, said].flatMap((group) =>
    group.length > 0 ? { ...wire, role: 'user', parts: group } : [],
  );
}

/** A result needs its tool's name, and some models pair it with its call by order alone. */
function answering(message: Message, earlier: Message | undefined): Message {
  const calls = partsOfType(earlier?.parts ?? [], 'tool-call');
  if (calls.length === 0) return message;
  const results = new Map(partsOfType(message.parts, 'tool-result').map((result) => [result.callId, result]));
  const named = calls.flatMap(({ id, name }) => {
    const result = results.get(id);
    return result ? { ...result, toolName: name } : [];
  });
  return { ...message, parts: [...named, ...message.parts.filter((part) => part.type !== 'tool-result')] };
}

export function writeContents(messages: Message[], destination: Destination): JsonObject[] {
  const turns = mergeRuns(messages);
  if (turns[0]?.role !== 'user') turns.unshift(OPENING);
  if (turns.at(-1)?.role !== 'user') turns.push(GO_ON);
  return turns.flatMap((turn, index) => writeMessage(answering(turn, turns[index - 1]), destination));
}
