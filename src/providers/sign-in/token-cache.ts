// Keeps tokens until they are old or refused. Concurrent callers share one renewal.
import { BoundedMap } from '../../base/bounded-map';
import { HOUR, MINUTE, SECOND } from '../../base/clock';
import { unlessAborted } from '../../base/unless-aborted';
import { SignInFault } from './sign-in-fault';
import type { SignInServices } from './signer';

export interface Token {
  secret: string;
  /** Absent when its issuer does not say. */
  expiresAt?: number;
}

export interface TokenSource<Issued extends Token> {
  /** Sources with the same id share their token. */
  id: string;
  /** What is waited for, as the subject of a sentence. */
  name: string;
  obtain(signal: AbortSignal): Promise<Issued>;
}

interface Slot<Issued> {
  current?: { token: Issued; renewAt: number; usableUntil: number };
  renewing?: Promise<Issued>;
}

const MAX_SOURCES = 100;
const TIMEOUT_SECONDS = 20;
const UNSTATED = { renewIn: 15 * MINUTE, usableFor: HOUR };
const RENEWAL_MARGIN_MS = 4 * MINUTE;
const PAUSE_AFTER_FAILURE_MS = MINUTE;

function lifeOf({ expiresAt = 0 }: Token, now: number): typeof UNSTATED {
  const left = expiresAt - now;
  // A new token that seems expired means that this machine's clock is wrong.
  if (!(left > 0)) return UNSTATED;
  return { renewIn: left - Math.min(RENEWAL_MARGIN_MS, left / 2), usableFor: left };
}

export class TokenCache<Issued extends Token> {
  private readonly services: SignInServices;
  private readonly slots = new BoundedMap<string, Slot<Issued>>(MAX_SOURCES);
  private readonly closing = new AbortController();

  constructor(services: SignInServices) {
    this.services = services;
  }

  /** A token that is old but still good is given at once, and renewed meanwhile. */
  async get(source: TokenSource<Issued>, refused?: string): Promise<Issued> {
    const slot = this.slots.get(source.id) ?? {};
    this.slots.set(source.id, slot);
    if (slot.current?.token.secret === refused) slot.current = undefined;
    const { current } = slot;
    const now = this.services.clock.now();
    if (!current || now >= current.usableUntil) return this.renew(slot, source);
    if (now >= current.renewAt) {
      this.renew(slot, source).catch(() => {
        current.renewAt = this.services.clock.now() + PAUSE_AFTER_FAILURE_MS;
      });
    }
    return current.token;
  }

  close(): void {
    this.closing.abort();
  }

  private renew(slot: Slot<Issued>, source: TokenSource<Issued>): Promise<Issued> {
    slot.renewing ??= this.obtainInTime(source)
      .then((token) => {
        const now = this.services.clock.now();
        const { renewIn, usableFor } = lifeOf(token, now);
        this.services.onSecret(token.secret);
        slot.current = { token, renewAt: now + renewIn, usableUntil: now + usableFor };
        return token;
      })
      .finally(() => {
        slot.renewing = undefined;
      });
    return slot.renewing;
  }

  private async obtainInTime({ name, obtain }: TokenSource<Issued>): Promise<Issued> {
    const late = new AbortController();
    const cancelTimer = this.services.clock.after(TIMEOUT_SECONDS * SECOND, () => late.abort());
    const signal = AbortSignal.any([late.signal, this.closing.signal]);
    const token = await unlessAborted(obtain(signal), signal).finally(cancelTimer);
    if (token) return token;
    throw new SignInFault(
      `${name} did not finish in ${TIMEOUT_SECONDS} s. Check whether it waits for a login`,
    );
  }
}
