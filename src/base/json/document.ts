import { isUtf8 } from 'node:buffer';
import { keepExact } from './exact';
import { deferText, LongText } from './long-text';
import { parseAround } from './parse-around';
import { type JsonLimits, QUOTE, type Span, scanJson } from './scan';
import { isObject, type Json, type JsonObject } from './value';

/** A JSON object together with the bytes that it came from, so that it can be sent on without re-encoding. */
export interface JsonDocument {
  value: JsonObject;
  bytes: Buffer;
  /** Byte positions of the top-level members. */
  members: Span[];
}

/** A value of two bytes takes some fifty once it is parsed, so the size of a body alone bounds too little. */
export const JSON_LIMITS: JsonLimits = { depth: 256, values: 1_000_000 };

const PAST_LIMIT: Record<keyof JsonLimits, string> = {
  depth: `is nested more than ${JSON_LIMITS.depth} levels deep`,
  values: `holds more than ${JSON_LIMITS.values} values`,
};

/** The message never quotes the text, which may be a prompt. */
export class JsonDocumentError extends Error {}

function putBack(holder: JsonObject, key: string, bytes: Buffer): void {
  if (bytes[0] !== QUOTE) keepExact(holder, key, bytes);
  else if (isUtf8(bytes)) deferText(holder, key, new LongText(bytes));
  else holder[key] = JSON.parse(bytes.toString());
}

/** Only a parse of the whole text tells the position. */
function describeFault(bytes: Buffer): string {
  try {
    JSON.parse(bytes.toString());
  } catch (error) {
    const position = /at position (\d+)/.exec(String(error))?.[1];
    if (position) return `is not valid JSON (at position ${position})`;
  }
  return 'is not valid JSON';
}

export function parseDocument(received: Buffer): JsonDocument {
  const hasByteOrderMark = received[0] === 0xef && received[1] === 0xbb && received[2] === 0xbf;
  const bytes = hasByteOrderMark ? received.subarray(3) : received;
  const { members, longValues, exceeded } = scanJson(bytes, { start: 0, end: bytes.length }, JSON_LIMITS);
  if (exceeded) throw new JsonDocumentError(PAST_LIMIT[exceeded]);
  let value: Json;
  try {
    value = longValues.length > 0 ? parseAround(bytes, longValues, putBack) : JSON.parse(bytes.toString());
  } catch {
    throw new JsonDocumentError(describeFault(bytes));
  }
  if (!isObject(value)) throw new JsonDocumentError('must be a JSON object');
  return { value, bytes, members };
}
