export function median(values: number[]): number {
  return values.toSorted((one, other) => one - other)[values.length >> 1] ?? Number.NaN;
}

/** In Markdown, as the manual has it. */
export function printTable(head: string[], rows: (string | number)[][]): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`${lines.join('\n')}\n`);
}

/** The figure beside its target. One that is over makes the run exit with 1. */
export function against(value: number, most: number, unit = '', digits = 0): string {
  const isMet = value <= most;
  if (!isMet) process.exitCode = 1;
  return `${value.toFixed(digits)}${unit} (${isMet ? 'at most' : 'MISSES'} ${most}${unit})`;
}
