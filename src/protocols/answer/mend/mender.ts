import type { AnswerEvent } from '../../events';

/** One step that an answer's events pass through. It may hold some back, but never past `finish`. */
export interface Mender {
  push(event: AnswerEvent): void;
}

export function passText(next: Mender, type: 'text' | 'reasoning', text: string): void {
  if (text !== '') next.push({ type, text });
}

/** How much of the text's end could be the start of one of these marks. */
export function lengthOfPartialMark(text: string, marks: readonly string[]): number {
  let longest = 0;
  for (const mark of marks) {
    const first = mark.charAt(0);
    let at = text.indexOf(first, Math.max(text.length - mark.length + 1, 0));
    while (at !== -1 && !mark.startsWith(text.slice(at))) at = text.indexOf(first, at + 1);
    if (at !== -1) longest = Math.max(longest, text.length - at);
  }
  return longest;
}
