// A short text can be JSON that overflows the stack of whatever walks it, or fills the heap once it is parsed.
import { scanJson } from './scan';

const MAX_DEPTH = 256;
const MAX_CONTAINERS = 500_000;
/** A full batch of embeddings has about six million numbers. */
const MAX_VALUES = 7_000_000;

export class TooComplexError extends Error {}

/** Those inside strings count too, which makes it quick. */
export function countBrackets(text: string): number {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at !== -1; at = text.indexOf(bracket, at + 1)) count++;
  }
  return count;
}

function isTooComplex(text: string): boolean {
  const brackets = countBrackets(text);
  if (brackets <= MAX_DEPTH && text.length <= 2 * MAX_VALUES) return false;
  const bytes = Buffer.from(text);
  const limits = { depth: MAX_DEPTH, values: brackets > MAX_CONTAINERS ? MAX_CONTAINERS : MAX_VALUES };
  return scanJson(bytes, { start: 0, end: bytes.length }, limits).exceeded !== undefined;
}

/** `JSON.parse` for text from outside. It also throws `TooComplexError`. */
export function parseBounded<Value>(text: string): Value {
  if (text.length > 2 * MAX_DEPTH && isTooComplex(text)) {
    throw new TooComplexError('The JSON is nested too deeply, or has too many values.');
  }
  return JSON.parse(text);
}
