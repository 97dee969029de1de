export function dataFrame(data: unknown): string {
  return `data: ${JSON.stringify(data)}\n\n`;
}

export function eventFrame(data: { type: string; [field: string]: unknown }): string {
  return `event: ${data.type}\n${dataFrame(data)}`;
}

/** Text arrives in more than one piece, as it does from a model. */
export function pieces(text: string): string[] {
  const characters = [...text];
  const middle = Math.ceil(characters.length / 2);
  return [characters.slice(0, middle).join(''), characters.slice(middle).join('')].filter(Boolean);
}
