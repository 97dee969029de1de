import { BoundedMap } from '../base/bounded-map';
import type { UsableTarget } from '../providers/target';
import type { Cause } from './breaker';

/** The signs of life of one `provider/model`, across all agents. Times are 0 for never. */
export interface Pulse {
  /** The provider's. With another key or address it starts afresh. */
  fingerprint: string;
  /** Its last content in any answer, or its last reply to a canary. Headers and keep-alives don't count. */
  heardAt: number;
  /** Its last outage or timeout. */
  failedAt: number;
  /** When the last canary was sent. */
  askedAt: number;
  /** The end of a Retry-After that came with an outage. */
  quietUntil: number;
  /** Set from an unanswered canary until the next sign of life. */
  down?: Cause;
  /** How often in a row canaries said that it was up, and a user's request then failed. */
  falseHopes: number;
  /** Its slowest recent answer to a canary, where that took longer than a canary is usually given. */
  slowAnswer?: { ms: number; at: number };
}

const MAX_PULSES = 2000;

export class Pulses {
  readonly entries = new BoundedMap<string, Pulse>(MAX_PULSES);

  of({ id, provider: { fingerprint } }: UsableTarget): Pulse {
    const known = this.entries.get(id);
    if (known?.fingerprint === fingerprint) return known;
    const pulse = { fingerprint, heardAt: 0, failedAt: 0, askedAt: 0, quietUntil: 0, falseHopes: 0 };
    this.entries.set(id, pulse);
    return pulse;
  }

  failed(target: UsableTarget, { quietUntil = 0 }: Cause, now: number): void {
    this.of(target).failedAt = now;
    this.keepQuiet(target, quietUntil);
  }

  keepQuiet(target: UsableTarget, until: number): void {
    const pulse = this.of(target);
    pulse.quietUntil = Math.max(pulse.quietUntil, until);
  }

  /** Why it is down for every agent that trusts canaries. */
  downCause({ id, provider, tuning }: UsableTarget): Cause | undefined {
    const known = this.entries.get(id);
    return tuning.canary && known?.fingerprint === provider.fingerprint ? known.down : undefined;
  }
}
