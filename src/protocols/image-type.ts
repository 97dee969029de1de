const BASE64_OPENINGS = {
  '/9j/': 'image/jpeg',
  iVBORw: 'image/png',
  R0lGOD: 'image/gif',
  UklGR: 'image/webp',
};

/** The media type that an image's first bytes show. Anthropic rejects an image that is labelled otherwise. */
export function imageTypeOf(base64: string): string | undefined {
  return Object.entries(BASE64_OPENINGS).find(([opening]) => base64.startsWith(opening))?.[1];
}
