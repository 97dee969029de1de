// JSON that keeps integers too large for a double: ids in tool arguments must arrive digit for digit.
import { randomUUID } from 'node:crypto';
import { scanJson } from './scan';
import { isObject, type Json, RawJson, RawJsonError } from './value';

const MAY_HOLD_LONG_INTEGER = /(?:^|[:,[])\s*-?\d{16}/;

/** Like `JSON.parse`, but a long integer becomes `RawJson`. */
export function parseExact(text: string): Json {
  const value: Json = JSON.parse(text);
  return MAY_HOLD_LONG_INTEGER.test(text) ? reparseWithLongIntegers(text, value) : value;
}

export function tryParseExact(text: string): Json | undefined {
  try {
    return parseExact(text);
  } catch {
    return undefined;
  }
}

function reparseWithLongIntegers(text: string, rounded: Json): Json {
  const { longIntegers } = scanJson(text);
  if (longIntegers.length === 0) return rounded;
  const marker = randomUUID();
  let marked = '';
  let copied = 0;
  for (const { start, end } of longIntegers) {
    marked += `${text.slice(copied, start)}"${marker}${text.slice(start, end)}"`;
    copied = end;
  }
  return JSON.parse(marked + text.slice(copied), (_key, value: Json) =>
    typeof value === 'string' && value.startsWith(marker) ? new RawJson(value.slice(marker.length)) : value,
  );
}

/** Like `JSON.stringify`, but `RawJson` is written as its text. */
export function stringifyExact(value: Json): string {
  try {
    return JSON.stringify(value);
  } catch (error) {
    if (!(error instanceof RawJsonError)) throw error;
    return stringifyWithRaw(value);
  }
}

function stringifyWithRaw(value: Json | undefined): string {
  if (value instanceof RawJson) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringifyWithRaw).join(',')}]`;
  if (!isObject(value)) return JSON.stringify(value ?? null);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${JSON.stringify(key)}:${stringifyWithRaw(member)}`);
  return `{${members.join(',')}}`;
}
