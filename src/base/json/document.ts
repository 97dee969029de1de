import { parseExact } from './exact';
import { type Span, scanJson } from './scan';
import { isObject, type Json, type JsonObject } from './value';

/** A JSON object together with the bytes that it came from, so that it can be sent on without re-encoding. */
export interface JsonDocument {
  value: JsonObject;
  bytes: Buffer;
  /** Byte positions of the top-level members. */
  members: Span[];
}

export const MAX_JSON_DEPTH = 256;

/** The message never quotes the text, which may be a prompt. */
export class JsonDocumentError extends Error {}

export function parseDocument(received: Buffer): JsonDocument {
  const hasByteOrderMark = received[0] === 0xef && received[1] === 0xbb && received[2] === 0xbf;
  const bytes = hasByteOrderMark ? received.subarray(3) : received;
  // As Latin-1 every byte is one character, so positions in the text are positions in the bytes.
  const { members, longIntegers, tooDeep } = scanJson(bytes.toString('latin1'), MAX_JSON_DEPTH);
  if (tooDeep) throw new JsonDocumentError(`is nested more than ${MAX_JSON_DEPTH} levels deep`);
  let value: Json;
  try {
    const text = bytes.toString('utf8');
    value = longIntegers.length > 0 ? parseExact(text) : JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    throw new JsonDocumentError(`is not valid JSON${position ? ` (at position ${position})` : ''}`);
  }
  if (!isObject(value)) throw new JsonDocumentError('must be a JSON object');
  return { value, bytes, members };
}
