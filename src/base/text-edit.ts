// Small edits to text that people wrote, made so that the lines around them stay as they are.

export function splice(text: string, start: number, end: number, content = ''): string {
  return text.slice(0, start) + content + text.slice(end);
}

export function newlineOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** Where the line's break begins, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const length = text.slice(offset).search(/\r?\n/);
  return length === -1 ? text.length : offset + length;
}

/** Removes a range, and its line too when nothing else is on it. */
export function cut(text: string, start: number, end: number): string {
  const from = lineStart(text, start);
  const to = lineEnd(text, end);
  const after = text.slice(end, to).trimStart();
  if (text.slice(from, start).trim() !== '' || after !== '') return splice(text, start, to, after);
  return text.slice(0, from) + text.slice(to).replace(/^\r?\n/, '');
}
