/** `*` matches any text and `?` one character. Unlike a regular expression it can't take exponential time. */
export function matchesGlob(pattern: string, text: string): boolean {
  let patternAt = 0;
  let textAt = 0;
  let star: { patternAt: number; textAt: number } | undefined;
  while (textAt < text.length) {
    if (pattern[patternAt] === '*') {
      star = { patternAt: ++patternAt, textAt };
    } else if (pattern[patternAt] === '?' || pattern[patternAt] === text[textAt]) {
      patternAt++;
      textAt++;
    } else if (star) {
      patternAt = star.patternAt;
      textAt = ++star.textAt;
    } else {
      return false;
    }
  }
  return /^\**$/.test(pattern.slice(patternAt));
}
