/** Escaped backslashes and whole pairs are matched too, so that neither is taken for a half. */
const ESCAPES = /\\\\|\\ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}|(\\ud[89a-f][\da-f]{2})/gi;

/** Clients cut long text in the middle of a character, and the half then stays in the history for good. */
export function withoutLoneSurrogates(json: Buffer): Buffer {
  const text = json.toString('latin1').replace(ESCAPES, (matched, half) => (half ? '\\ufffd' : matched));
  return Buffer.from(text, 'latin1');
}
