import { createHmac } from 'node:crypto';

/** What a proxy tells a process on the same machine that challenges it. */
export interface Identity {
  instance: string;
  version: string;
  proof: string;
}

/** The port is part of it, so a stranger on one port can't borrow the answer of the proxy on another. */
export function proofOf(adminToken: string, challenge: string, port: number | undefined): string {
  return createHmac('sha256', adminToken).update(`turnout owner ${port} ${challenge}`).digest('hex');
}
