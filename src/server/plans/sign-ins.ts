// Tells a plan's sign-in from a key, by the headers alone.
import type { IncomingHttpHeaders } from 'node:http';

export const TURNOUT_KEY_HEADER = 'x-turnout-key';
export const ACCOUNT_HEADER = 'chatgpt-account-id';

const CLAUDE_SIGN_IN = 'sk-ant-oat';

export function isClaudeSignIn(token: string): boolean {
  return token.startsWith(CLAUDE_SIGN_IN);
}

/** An editor that embeds Codex gives its own name as the originator. */
function isFromCodex(headers: IncomingHttpHeaders): boolean {
  return /^codex/i.test(String(headers.originator)) || Object.keys(headers).some(isCodexHeader);
}

export function isCodexHeader(name: string): boolean {
  return name.startsWith('x-codex-');
}

/** Codex's own sign-in, beside Turnout's key. */
export function hasChatGptSignIn(headers: IncomingHttpHeaders): boolean {
  if (headers[TURNOUT_KEY_HEADER] === undefined || headers[ACCOUNT_HEADER] === undefined) return false;
  return headers.authorization !== undefined && isFromCodex(headers);
}
