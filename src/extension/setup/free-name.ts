/** The suggestion, with a number added if it is taken. */
export function freeName(suggestion: string, taken: string[]): string {
  let name = suggestion;
  for (let number = 2; taken.includes(name); number++) name = `${suggestion}-${number}`;
  return name;
}
