/** The lines from `start` up to `end` of one text, and what another has in their place. */
interface Difference {
  start: number;
  end: number;
  lines: string[];
}

function linesOf(text: string): string[] {
  return text.split(/(?<=\n)/);
}

/** The two are lined up by the lines that each has just once, so that one closing bracket is never taken for another. */
function differences(lines: string[], others: string[], offset = 0): Difference[] {
  const most = Math.min(lines.length, others.length);
  let head = 0;
  while (head < most && lines[head] === others[head]) head++;
  let tail = 0;
  while (tail < most - head && lines.at(-1 - tail) === others.at(-1 - tail)) tail++;
  const [ours, theirs] = [lines.slice(head, lines.length - tail), others.slice(head, others.length - tail)];
  if (ours.length + theirs.length === 0) return [];

  const start = offset + head;
  const isOnceIn = (list: string[], line: string): boolean =>
    list.includes(line) && list.indexOf(line) === list.lastIndexOf(line);
  const anchor = ours.find((line) => isOnceIn(ours, line) && isOnceIn(theirs, line));
  if (anchor === undefined) return [{ start, end: start + ours.length, lines: theirs }];
  const [here, there] = [ours.indexOf(anchor), theirs.indexOf(anchor)];
  return [
    ...differences(ours.slice(0, here), theirs.slice(0, there), start),
    ...differences(ours.slice(here), theirs.slice(there), start + here),
  ];
}

/** Two insertions at one place count too, since they have no order. */
function overlap(one: Difference, other: Difference): boolean {
  return one.start === other.start || (one.start < other.end && other.start < one.end);
}

/** Takes back the edit from `before` to `after`, and keeps what was edited since. Nothing if the two overlap. */
export function revertText(before: string, after: string, current: string): string | undefined {
  if (current === before) return before;
  const lines = linesOf(after);
  const undoing = differences(lines, linesOf(before));
  const later = differences(lines, linesOf(current));
  if (undoing.some((one) => later.some((other) => overlap(one, other)))) return undefined;
  const lastFirst = [...undoing, ...later].sort((one, other) => other.start - one.start);
  for (const difference of lastFirst)
    lines.splice(difference.start, difference.end - difference.start, ...difference.lines);
  return lines.join('');
}
