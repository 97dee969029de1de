// Finds where things are in JSON text without building values. It never validates: `JSON.parse` does.

export interface Span {
  start: number;
  end: number;
}

export interface JsonScan {
  /** The members of the outermost object or array, each with its key and the space around it. */
  members: Span[];
  longIntegers: Span[];
  /** True when the scan stopped at `maxDepth`. */
  tooDeep: boolean;
}

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const MINUS = 0x2d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const NUMBER = /[-+.\deE]+/y;
const LONG_INTEGER = /^-?\d{16,}$/;

/** The position after the string whose opening quote is at `start`. */
function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}

function endOfNumber(text: string, start: number): number {
  NUMBER.lastIndex = start;
  NUMBER.test(text);
  return NUMBER.lastIndex;
}

function isLongInteger(text: string, { start, end }: Span): boolean {
  if (end - start < 16) return false;
  const digits = text.slice(start, end);
  return LONG_INTEGER.test(digits) && !Number.isSafeInteger(Number(digits));
}

export function scanJson(text: string, maxDepth = Number.POSITIVE_INFINITY): JsonScan {
  const scan: JsonScan = { members: [], longIntegers: [], tooDeep: false };
  let depth = 0;
  let memberStart = 0;
  let position = 0;
  while (position < text.length) {
    const code = text.charCodeAt(position);
    if (code === QUOTE) {
      position = endOfString(text, position);
      continue;
    }
    if (code === MINUS || (code >= 0x30 && code <= 0x39)) {
      const number = { start: position, end: endOfNumber(text, position) };
      if (isLongInteger(text, number)) scan.longIntegers.push(number);
      position = number.end;
      continue;
    }
    const closes = code === CLOSE_BRACE || code === CLOSE_BRACKET;
    if (depth === 1 && (closes || code === COMMA)) {
      const isEmpty = scan.members.length === 0 && text.slice(memberStart, position).trim() === '';
      if (!isEmpty) scan.members.push({ start: memberStart, end: position });
      memberStart = position + 1;
    }
    if (closes) depth--;
    if (code === OPEN_BRACE || code === OPEN_BRACKET) {
      if (depth === 0) memberStart = position + 1;
      if (++depth > maxDepth) return { ...scan, tooDeep: true };
    }
    position++;
  }
  return scan;
}
