// A `.env` file: one `NAME=value` to a line, of which the last for a name counts.
import type { Format } from './format';

/** A quoted value may run over several lines. */
const ASSIGNMENT =
  /^([ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*)('[^']*'|"(?:\\"|[^"])*"|`[^`]*`|[^#\r\n]*?)([ \t]*(?:#.*)?(?:\r?\n|$))/gm;
const NEEDS_NO_QUOTES = /^[\w./:%@+-]*$/;

function unquoted(written: string): string {
  return /^(['"`]).*\1$/s.test(written) ? written.slice(1, -1) : written;
}

function quoted(value: string): string {
  if (NEEDS_NO_QUOTES.test(value)) return value;
  const mark = ["'", '`'].find((one) => !value.includes(one)) ?? '"';
  return mark + value + mark;
}

export const dotenv: Format = {
  hasNamedLists: false,
  parse: (text) =>
    Object.fromEntries(
      [...text.matchAll(ASSIGNMENT)].map(([, , name, value = '']) => [name, unquoted(value)]),
    ),
  set(text, [name], value) {
    const matches = [...text.matchAll(ASSIGNMENT)].filter((match) => match[2] === name);
    if (value === undefined)
      return text.replace(ASSIGNMENT, (line, _head, found) => (found === name ? '' : line));
    const written = quoted(String(value));
    const last = matches.at(-1);
    if (last) {
      const [, head = '', , old = ''] = last;
      const start = last.index + head.length;
      return text.slice(0, start) + written + text.slice(start + old.length);
    }
    const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
    const gap = text === '' || text.endsWith('\n') ? '' : lineEnd;
    return `${text}${gap}${name}=${written}${lineEnd}`;
  },
};
