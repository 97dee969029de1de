// A signature proves by itself which account issued it and for what text, so checking one needs no state.
import { createHmac, randomBytes } from 'node:crypto';

const NONCE_LENGTH = 16;

function signWith(nonce: string, account: string, text: string): string {
  return nonce + createHmac('sha256', account).update(`${nonce}\n${text}`).digest('base64');
}

export function sign(account: string, text = ''): string {
  return signWith(randomBytes(NONCE_LENGTH / 2).toString('hex'), account, text);
}

export function isSignedBy(account: string, signature: string, text = ''): boolean {
  return signature === signWith(signature.slice(0, NONCE_LENGTH), account, text);
}
