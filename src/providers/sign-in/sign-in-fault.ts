import type { IncomingHttpHeaders } from 'node:http';
import { RefusedCall } from '../fetch-whole';

// They ride among an answer's headers. No provider can send them, since a header's name has no spaces.
const FAULT = 'sign-in fault';
const ADVICE = 'sign-in advice';

/** There is nothing to sign with. The message names the fix, and holds nothing that a program or server said. */
export class SignInFault extends RefusedCall {
  constructor(message: string) {
    const headers = { 'content-type': 'application/json', [FAULT]: message };
    super({ status: 401, headers, text: JSON.stringify({ error: { message } }) });
  }
}

export function signInFaultIn(headers: IncomingHttpHeaders): string | undefined {
  return headers[FAULT]?.toString();
}

/** What to tell the user if this answer turns out to refuse the sign-in. */
export function withSignInAdvice(headers: IncomingHttpHeaders, advice: string): IncomingHttpHeaders {
  return { ...headers, [ADVICE]: advice };
}

export function signInAdviceIn(headers: IncomingHttpHeaders): string | undefined {
  return headers[ADVICE]?.toString();
}
