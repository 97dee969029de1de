// JSON that keeps integers too large for a double: ids in tool arguments must arrive digit for digit.
import { parseBounded } from './bounds';
import { parseAround } from './parse-around';
import { QUOTE, scanJson } from './scan';
import { isObject, type Json, type JsonObject, RawJson, RawJsonError } from './value';

const MAY_HOLD_LONG_INTEGER = /(?:^|[:,[])\s*-?\d{16}/;

/** Like `parseBounded`, but a long integer becomes `RawJson`. */
export function parseExact(text: string): Json {
  const value = parseBounded<Json>(text);
  return MAY_HOLD_LONG_INTEGER.test(text) ? reparseWithLongIntegers(text, value) : value;
}

export function tryParseExact(text: string): Json | undefined {
  try {
    return parseExact(text);
  } catch {
    return undefined;
  }
}

export function keepExact(holder: JsonObject, key: string, digits: Buffer): void {
  holder[key] = new RawJson(digits);
}

function reparseWithLongIntegers(text: string, rounded: Json): Json {
  const bytes = Buffer.from(text);
  const { longValues } = scanJson(bytes, { start: 0, end: bytes.length });
  const integers = longValues.filter(({ start }) => bytes[start] !== QUOTE);
  return integers.length === 0 ? rounded : parseAround(bytes, integers, keepExact);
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
