// Changes parts of a JSON document and leaves every other byte as it came.
import type { JsonDocument } from './document';
import { stringifyExact } from './exact';
import { BACKSLASH, COLON, OPEN_BRACE, OPEN_BRACKET, QUOTE, SPACE, type Span, scanJson } from './scan';
import type { Json, JsonPath } from './value';

/** An item of a rebuilt array: one of the original's, by position, or a new value. */
export type ArrayItem = { keep: number } | { value: Json };

/** Every step of `path` but the last must exist. */
export type JsonEdit =
  /** Sets or adds a member; `undefined` removes it. */
  | { path: JsonPath; value: Json | undefined }
  /** Rebuilds an existing array. Edits below it apply to the items that are kept. */
  | { path: JsonPath; items: ArrayItem[] };

type Edits = readonly JsonEdit[];
type Step = JsonPath[number];

/** A stretch this long is cheaper to send by itself than to copy. */
const UNCOPIED_BYTES = 64 * 1024;

/** The result in pieces, of which the long ones are the document's own bytes and no copy. */
export function splicePieces({ bytes, members }: JsonDocument, edits: Edits): Buffer[] {
  if (edits.length === 0) return [bytes];
  const [edit] = edits;
  const replaced = edit && edits.length === 1 && withMemberReplaced(bytes, members, edit);
  if (replaced) return replaced;
  const splicer = new Splicer(bytes);
  splicer.value({ start: 0, end: bytes.length }, edits, 0, members);
  return splicer.result();
}

export function spliceJson(document: JsonDocument, edits: Edits): Buffer {
  return Buffer.concat(splicePieces(document, edits));
}

/** The usual edit, another model's name, needs no walk. Nothing unless it replaces one top-level member. */
function withMemberReplaced(bytes: Buffer, members: Span[], edit: JsonEdit): Buffer[] | undefined {
  if (edit.path.length !== 1 || !('value' in edit) || edit.value === undefined) return undefined;
  let found: Span | undefined;
  for (const { start, end } of members) {
    const { key, valueStart } = readKey(bytes, bytes.indexOf(QUOTE, start));
    if (key !== edit.path[0]) continue;
    if (found) return undefined;
    found = trim(bytes, { start: valueStart, end });
  }
  if (!found) return undefined;
  const text = Buffer.from(stringifyExact(edit.value));
  const pieces = [bytes.subarray(0, found.start), text, bytes.subarray(found.end)];
  return bytes.length < UNCOPIED_BYTES ? [Buffer.concat(pieces)] : pieces;
}

function trim(bytes: Buffer, { start, end }: Span): Span {
  const span = { start, end };
  while ((bytes[span.start] as number) <= SPACE) span.start++;
  while ((bytes[span.end - 1] as number) <= SPACE) span.end--;
  return span;
}

/** The edits below a value at `depth`, by the member that they concern. */
function groupByMember(edits: Edits, depth: number): Map<Step, JsonEdit[]> {
  const groups = new Map<Step, JsonEdit[]>();
  for (const edit of edits) {
    const step = edit.path[depth];
    if (step !== undefined && !groups.get(step)?.push(edit)) groups.set(step, [edit]);
  }
  return groups;
}

/** The last edit of the value at `depth` itself. */
function ownEdit(edits: Edits | undefined, depth: number): JsonEdit | undefined {
  return edits?.findLast((edit) => edit.path.length === depth);
}

function removes(edit: JsonEdit | undefined): boolean {
  return edit !== undefined && 'value' in edit && edit.value === undefined;
}

function readKey(bytes: Buffer, opening: number): { key: string; valueStart: number } {
  let at = opening + 1;
  while (bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  const written = bytes.toString('utf8', opening + 1, at);
  while (bytes[at] !== COLON) at++;
  return { key: written.includes('\\') ? JSON.parse(`"${written}"`) : written, valueStart: at + 1 };
}

/** Lists the stretches of the original and the new text that make up the result. */
class Splicer {
  private readonly bytes: Buffer;
  private readonly pieces: (Span | string)[] = [];

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** Keeps the space around the value. `members` saves a scan. */
  value(padded: Span, edits: Edits | undefined, depth: number, members?: Span[]): void {
    if (!edits) {
      this.copy(padded.start, padded.end);
      return;
    }
    const span = trim(this.bytes, padded);
    const own = ownEdit(edits, depth);
    const opening = this.bytes[span.start];
    this.copy(padded.start, span.start);
    if (own && 'value' in own) this.write(stringifyExact(own.value ?? null));
    else if (opening === OPEN_BRACE) this.object(members ?? scanJson(this.bytes, span).members, edits, depth);
    else if (opening === OPEN_BRACKET)
      this.array(scanJson(this.bytes, span).members, edits, depth, own?.items);
    else this.copy(span.start, span.end);
    this.copy(span.end, padded.end);
  }

  result(): Buffer[] {
    const result: Buffer[] = [];
    let short: Buffer[] = [];
    for (const piece of this.pieces) {
      const bytes =
        typeof piece === 'string' ? Buffer.from(piece) : this.bytes.subarray(piece.start, piece.end);
      if (bytes.length < UNCOPIED_BYTES) {
        short.push(bytes);
        continue;
      }
      if (short.length > 0) result.push(Buffer.concat(short));
      result.push(bytes);
      short = [];
    }
    if (short.length > 0) result.push(Buffer.concat(short));
    return result;
  }

  private array(spans: Span[], edits: Edits, depth: number, items?: ArrayItem[]): void {
    const groups = groupByMember(edits, depth);
    let separator = '[';
    for (const item of items ?? spans.map((_span, keep): ArrayItem => ({ keep }))) {
      if ('value' in item) {
        this.write(separator + stringifyExact(item.value));
      } else {
        const span = spans[item.keep];
        const group = groups.get(item.keep);
        if (!span || removes(ownEdit(group, depth + 1))) continue;
        this.lead(separator, span);
        this.value(span, group, depth + 1);
      }
      separator = ',';
    }
    this.write(separator === ',' ? ']' : '[]');
  }

  private object(spans: Span[], edits: Edits, depth: number): void {
    const { bytes } = this;
    const groups = groupByMember(edits, depth);
    const met = new Set<Step>();
    let separator = '{';
    for (const span of spans) {
      const { key, valueStart } = readKey(bytes, trim(bytes, span).start);
      const group = groups.get(key);
      if (group) met.add(key);
      if (removes(ownEdit(group, depth + 1))) continue;
      this.lead(separator, span);
      this.copy(span.start, valueStart);
      this.value({ start: valueStart, end: span.end }, group, depth + 1);
      separator = ',';
    }
    for (const [key, group] of groups) {
      const own = met.has(key) ? undefined : ownEdit(group, depth + 1);
      if (!own || !('value' in own) || own.value === undefined) continue;
      this.write(`${separator}${JSON.stringify(key)}:${stringifyExact(own.value)}`);
      separator = ',';
    }
    this.write(separator === ',' ? '}' : '{}');
  }

  /** The original's own separator where it is the right one, so that kept neighbours are copied as one. */
  private lead(separator: string, { start }: Span): void {
    if (this.bytes[start - 1] === separator.charCodeAt(0)) this.copy(start - 1, start);
    else this.write(separator);
  }

  private copy(start: number, end: number): void {
    const last = this.pieces.at(-1);
    if (typeof last === 'object' && last.end === start) last.end = end;
    else if (end > start) this.pieces.push({ start, end });
  }

  private write(text: string): void {
    this.pieces.push(text);
  }
}
