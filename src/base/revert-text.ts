import { splice } from './text-edit';

/** What stood from `start` to `end` in a text, and what stands there in another. */
interface Difference {
  start: number;
  end: number;
  content: string;
}

/** From the first line that differs to the last. */
function differenceOf(text: string, other: string): Difference {
  const [lines, otherLines] = [text.split(/(?<=\n)/), other.split(/(?<=\n)/)];
  const most = Math.min(lines.length, otherLines.length);
  let head = 0;
  while (head < most && lines[head] === otherLines[head]) head++;
  let tail = 0;
  while (tail < most - head && lines.at(-1 - tail) === otherLines.at(-1 - tail)) tail++;
  return {
    start: lines.slice(0, head).join('').length,
    end: lines.slice(0, lines.length - tail).join('').length,
    content: otherLines.slice(head, otherLines.length - tail).join(''),
  };
}

/** Takes back the edit from `before` to `after`, and keeps what was edited since. Nothing if the two overlap. */
export function revertText(before: string, after: string, current: string): string | undefined {
  if (current === after || current === before) return before;
  const undo = differenceOf(after, before);
  const later = differenceOf(after, current);
  // Two insertions at one place have no order.
  if (undo.start === later.start) return undefined;
  const [first, second] = undo.start < later.start ? [undo, later] : [later, undo];
  if (first.end > second.start) return undefined;
  return splice(
    splice(after, second.start, second.end, second.content),
    first.start,
    first.end,
    first.content,
  );
}
