// Changes parts of a JSON document and leaves every other byte as it came.
import type { JsonDocument } from './document';
import { stringifyExact } from './exact';
import { BACKSLASH, QUOTE, type Span, scanJson } from './scan';
import type { Json, JsonPath } from './value';

/** An item of a rebuilt array: one of the original's, by position, or a new value. */
export type ArrayItem = { keep: number } | { value: Json };

/** Every step of `path` but the last must exist. */
export type JsonEdit =
  /** Sets or adds a member; `undefined` removes it. */
  | { path: JsonPath; value: Json | undefined }
  /** Rebuilds an existing array. Edits below it apply to the items that are kept. */
  | { path: JsonPath; items: ArrayItem[] };

type Piece = Buffer | string;

const SPACE = 0x20;

export function spliceJson(document: JsonDocument, edits: readonly JsonEdit[]): Buffer {
  if (edits.length === 0) return document.bytes;
  const pieces = inPlaceOf(document.bytes, spliceObject(document.bytes, document.members, edits));
  return Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
}

/** Keeps the space around the value that is replaced. */
function inPlaceOf(bytes: Buffer | undefined, value: Piece[]): Piece[] {
  if (!bytes) return value;
  const start = bytes.findIndex((byte) => byte > SPACE);
  const end = bytes.findLastIndex((byte) => byte > SPACE) + 1;
  if (start === 0 && end === bytes.length) return value;
  return [bytes.subarray(0, start), ...value, bytes.subarray(end)];
}

/** The edits for each member, with the first step taken off their paths. */
function groupByMember(edits: readonly JsonEdit[]): Map<string | number, JsonEdit[]> {
  const groups = new Map<string | number, JsonEdit[]>();
  for (const edit of edits) {
    const [step, ...path] = edit.path;
    if (step === undefined) continue;
    const group = groups.get(step) ?? [];
    group.push({ ...edit, path });
    groups.set(step, group);
  }
  return groups;
}

function enclose(open: string, members: (Piece[] | undefined)[], close: string): Piece[] {
  const present = members.filter((member) => member !== undefined);
  return [open, ...present.flatMap((member, index) => (index === 0 ? member : [',', ...member])), close];
}

/** The edited value, or nothing when it is removed. */
function spliceValue(bytes: Buffer | undefined, edits: readonly JsonEdit[]): Piece[] | undefined {
  const own = edits.findLast((edit) => edit.path.length === 0);
  if (own && 'value' in own)
    return own.value === undefined ? undefined : inPlaceOf(bytes, [stringifyExact(own.value)]);
  if (!bytes) return undefined;
  if (edits.length === 0) return [bytes];
  const text = bytes.toString('latin1');
  const opening = text.trimStart()[0];
  if (opening === '{') return inPlaceOf(bytes, spliceObject(bytes, scanJson(text).members, edits));
  if (opening === '[') return inPlaceOf(bytes, spliceArray(bytes, scanJson(text).members, edits, own?.items));
  return [bytes];
}

function spliceArray(bytes: Buffer, spans: Span[], edits: readonly JsonEdit[], items?: ArrayItem[]): Piece[] {
  const groups = groupByMember(edits);
  const members = (items ?? spans.map((_span, keep): ArrayItem => ({ keep }))).map((item) => {
    if ('value' in item) return [stringifyExact(item.value)];
    const span = spans[item.keep];
    return span && spliceValue(bytes.subarray(span.start, span.end), groups.get(item.keep) ?? []);
  });
  return enclose('[', members, ']');
}

function readKey(bytes: Buffer, { start }: Span): { key: string; valueStart: number } {
  const opening = bytes.indexOf(QUOTE, start);
  let closing = opening + 1;
  while (closing < bytes.length && bytes[closing] !== QUOTE) closing += bytes[closing] === BACKSLASH ? 2 : 1;
  const key: string = JSON.parse(bytes.toString('utf8', opening, closing + 1));
  return { key, valueStart: bytes.indexOf(':', closing) + 1 };
}

function spliceObject(bytes: Buffer, spans: Span[], edits: readonly JsonEdit[]): Piece[] {
  const groups = groupByMember(edits);
  const unmet = new Map(groups);
  const members = spans.map((span) => {
    const { key, valueStart } = readKey(bytes, span);
    unmet.delete(key);
    const value = spliceValue(bytes.subarray(valueStart, span.end), groups.get(key) ?? []);
    return value && [bytes.subarray(span.start, valueStart), ...value];
  });
  for (const [key, group] of unmet) {
    const value = spliceValue(undefined, group);
    members.push(value && [`${JSON.stringify(key)}:`, ...value]);
  }
  return enclose('{', members, '}');
}
