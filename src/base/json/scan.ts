// Finds where things are in JSON bytes without building values. It checks only strings: `JSON.parse` does the rest.

export interface Span {
  start: number;
  end: number;
}

export interface JsonScan {
  /** The members of the outermost object or array, each with its key and the space around it. */
  members: Span[];
  /** In order: the integers too large for a double, and the long strings that are values in an object. */
  longValues: Span[];
  /** The limit at which the scan stopped. */
  exceeded?: keyof JsonLimits;
}

export interface JsonLimits {
  depth: number;
  values: number;
}

export const QUOTE = 0x22;
export const COLON = 0x3a;
export const SPACE = 0x20;
export const OPEN_BRACKET = 0x5b;
export const OPEN_BRACE = 0x7b;
export const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const MINUS = 0x2d;
const CLOSE_BRACKET = 0x5d;
const CLOSE_BRACE = 0x7d;
const LETTER_U = 0x75;
const EACH_BYTE = 0x01010101;
const TOP_BITS = 0x80808080 | 0;

const LONG_STRING_BYTES = 1024;
const LONG_INTEGER = /^-?[1-9]\d{15,}$/;
const NO_LIMITS: JsonLimits = { depth: Infinity, values: Infinity };

/** 1 at each byte that matches. */
function tableOf(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

const IS_ESCAPED = tableOf(/["\\/bfnrt]/);
const IS_IN_NUMBER = tableOf(/[-+.\deE]/);
const IS_HEX = tableOf(/[\da-fA-F]/);

function isUnicodeEscape(bytes: Buffer, at: number): boolean {
  for (let digit = at + 2; digit < at + 6; digit++) if (IS_HEX[bytes[digit] ?? 0] === 0) return false;
  return bytes[at + 1] === LETTER_U;
}

/**
 * The first quote, backslash or control character from `start` on, or a position among the last three bytes.
 * It tests four bytes at once: taking n from each byte of a word sets the top bit of the first that is below n.
 */
function skipPlainText(words: DataView, start: number, length: number): number {
  let at = start;
  for (; at + 4 <= length; at += 4) {
    const word = words.getInt32(at, true);
    const control = word - SPACE * EACH_BYTE;
    const quote = (word ^ (QUOTE * EACH_BYTE)) - EACH_BYTE;
    const backslash = (word ^ (BACKSLASH * EACH_BYTE)) - EACH_BYTE;
    const found = (control | quote | backslash) & ~word & TOP_BITS;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  return at;
}

/** The position after the string whose opening quote is at `start`, or -1 if it is no valid string. */
function endOfString(bytes: Buffer, words: DataView, start: number): number {
  const { length } = bytes;
  for (let at = start + 1; at < length; at++) {
    at = skipPlainText(words, at, length);
    const byte = bytes[at] ?? 0;
    if (byte === QUOTE) return at + 1;
    if (byte < SPACE) break;
    if (byte !== BACKSLASH) continue;
    if (IS_ESCAPED[bytes[at + 1] ?? 0] === 0 && !isUnicodeEscape(bytes, at)) break;
    at++;
  }
  return -1;
}

function endOfNumber(bytes: Buffer, start: number): number {
  let end = start + 1;
  while (IS_IN_NUMBER[bytes[end] ?? 0] === 1) end++;
  return end;
}

function isLongInteger(bytes: Buffer, start: number, end: number): boolean {
  if (end - start < 16) return false;
  const digits = bytes.toString('latin1', start, end);
  return LONG_INTEGER.test(digits) && !Number.isSafeInteger(Number(digits));
}

/** Scans the value that `span` holds. It stops at an invalid string. */
export function scanJson(bytes: Buffer, { start, end }: Span, limits = NO_LIMITS): JsonScan {
  const scan: JsonScan = { members: [], longValues: [], exceeded: undefined };
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let depth = 0;
  let values = 0;
  let memberStart = start;
  let previous = SPACE;
  let next = start;
  while (next < end && next !== -1 && !scan.exceeded) {
    const at = next++;
    const byte = bytes[at] as number;
    if (byte <= SPACE) continue;
    if (byte === QUOTE) {
      next = endOfString(bytes, words, at);
      if (previous === COLON && next - at >= LONG_STRING_BYTES)
        scan.longValues.push({ start: at, end: next });
    } else if (byte === MINUS || (byte >= 0x30 && byte <= 0x39)) {
      next = endOfNumber(bytes, at);
      if (isLongInteger(bytes, at, next)) scan.longValues.push({ start: at, end: next });
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      if (depth === 0) memberStart = next;
      if (++depth > limits.depth) scan.exceeded = 'depth';
      values++;
    } else if (byte === COMMA || byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      if (depth === 1) {
        if (previous !== OPEN_BRACE && previous !== OPEN_BRACKET)
          scan.members.push({ start: memberStart, end: at });
        memberStart = next;
      }
      if (byte !== COMMA) depth--;
      else if (++values > limits.values) scan.exceeded = 'values';
    }
    previous = byte;
  }
  return scan;
}
