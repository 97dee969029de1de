import { randomUUID } from 'node:crypto';
import type { Span } from './scan';
import type { Json, JsonObject } from './value';

const STAND_IN = randomUUID();

/** Puts a value that was left out in its place. */
export type PutBack = (holder: JsonObject, key: string, bytes: Buffer) => void;

/** Parses all but the values at `spans`, which `putBack` is then given. Throws as `JSON.parse` does. */
export function parseAround(bytes: Buffer, spans: Span[], putBack: PutBack): Json {
  let outline = '';
  let copied = 0;
  for (const [index, { start, end }] of spans.entries()) {
    // A string would also do as a key, where the value that it stands for is an error.
    outline += `${bytes.toString('utf8', copied, start)}{"${STAND_IN}":${index}}`;
    copied = end;
  }
  const root: JsonObject = { value: JSON.parse(outline + bytes.toString('utf8', copied)) };
  const holders = [root];
  for (let holder = holders.pop(); holder; holder = holders.pop()) {
    for (const key of Object.keys(holder)) {
      const member = holder[key] as JsonObject | null;
      if (typeof member !== 'object' || member === null) continue;
      const span = STAND_IN in member ? spans[member[STAND_IN] as number] : undefined;
      if (span) putBack(holder, key, bytes.subarray(span.start, span.end));
      else holders.push(member);
    }
  }
  return root.value ?? null;
}
