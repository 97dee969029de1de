import { isUtf8 } from 'node:buffer';
import { type ConfigProblem, configError } from '../checks/problem';

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';

function detectEncoding(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return 'utf-32';
  // A config starts with an ASCII character, so without a byte-order mark its zero byte tells the order.
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

function locateBadUtf8(bytes: Buffer): ConfigProblem {
  const text = bytes.toString('utf8');
  const lines = text.slice(0, text.indexOf('\uFFFD')).split('\n');
  const message = `This character is not UTF-8, so the file is in a legacy code page. ${SAVE_AS_UTF8}`;
  return { ...configError([], message), line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** The file's text, without its byte-order mark. A legacy code page is refused: its letters would be guesses. */
export function decodeConfig(bytes: Buffer): string | ConfigProblem {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') return configError([], `The file is UTF-32 or not text. ${SAVE_AS_UTF8}`);
  if (encoding === 'utf-8' && !isUtf8(bytes)) return locateBadUtf8(bytes);
  return new TextDecoder(encoding).decode(bytes);
}

/** The text in the encoding of the bytes that it replaces, with a byte-order mark if they have one. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = detectEncoding(original);
  const hasMark = /^(efbbbf|fffe|feff)/.test(original.toString('hex', 0, 3));
  const marked = hasMark ? `\uFEFF${text}` : text;
  if (encoding === 'utf-8') return Buffer.from(marked);
  const littleEndian = Buffer.from(marked, 'utf16le');
  return encoding === 'utf-16be' ? littleEndian.swap16() : littleEndian;
}
