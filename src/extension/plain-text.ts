const ZERO_WIDTH_SPACE = '\u200b';

/**
 * Makes names and error messages safe for labels, plain tooltips and notifications, which would draw
 * `$(name)` as an icon and `[text](command:…)` as a link. The editor has no escape that works in all of
 * them, so an invisible character breaks up the syntax.
 */
export function plainText(text: string): string {
  return text.replace(/([$\]])\(/g, `$1${ZERO_WIDTH_SPACE}(`);
}

/** Plain text on one line of at most `maxLength` characters. */
export function shortText(text: string, maxLength: number): string {
  const characters = [...text.replace(/\s+/g, ' ').trim()];
  if (characters.length <= maxLength) return plainText(characters.join(''));
  return plainText(`${characters.slice(0, maxLength - 1).join('')}…`);
}
