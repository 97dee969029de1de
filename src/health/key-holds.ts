import { BoundedMap } from '../base/bounded-map';
import type { Credential } from '../providers/provider';
import type { UsableTarget } from '../providers/target';
import type { Cause } from './breaker';

export interface Hold {
  until: number;
  cause: Cause;
}

export const MAX_HOLDS = 5000;

/** A limit is the provider's word for every agent. A refused key only goes to the back of its pool. */
function isLimit(hold: Hold | undefined): boolean {
  return hold?.cause.kind === 'rate_limit' || hold?.cause.kind === 'quota';
}

function nameOf(target: UsableTarget, credential: Credential): string {
  return `${credential.id} ${target.provider.addressId} ${target.id}`;
}

/** Requests that ran side by side fail in any order, so a limit is never cut short by a later answer. */
function merge(running: Hold | undefined, added: Hold): Hold {
  if (!running || !isLimit(running)) return added;
  if (!isLimit(added)) return running.cause.quietUntil === undefined ? added : running;
  const { until, cause } = running.until > added.until ? running : added;
  const quietUntil = Math.max(running.cause.quietUntil ?? 0, added.cause.quietUntil ?? 0) || undefined;
  return { until, cause: { ...cause, quietUntil } };
}

/** Which keys are resting, for which models. Shared by all agents. */
export class KeyHolds {
  readonly entries = new BoundedMap<string, Hold>(MAX_HOLDS);

  hold(target: UsableTarget, credential: Credential, hold: Hold, now: number): void {
    this.entries.set(nameOf(target, credential), merge(this.find(target, credential, now), hold));
  }

  /** Whether the key is inside a wait that the provider stated. */
  isQuiet(target: UsableTarget, credential: Credential, now: number): boolean {
    return (this.find(target, credential, now)?.cause.quietUntil ?? 0) > now;
  }

  lift(target: UsableTarget, credential: Credential): void {
    this.entries.delete(nameOf(target, credential));
  }

  /** Keys that rest for no reason; failing those, the refused ones; as a last resort, any outside a stated wait. */
  usableKeys(target: UsableTarget, now: number, isLastResort: boolean): Credential[] {
    const { credentials } = target.provider;
    if (this.entries.size === 0) return credentials;
    const holdOf = (credential: Credential): Hold | undefined => this.find(target, credential, now);
    if (isLastResort) {
      const allowed = credentials.filter((key) => !this.isQuiet(target, key, now));
      return [...allowed.filter((key) => !holdOf(key)), ...allowed.filter(holdOf)];
    }
    const free = credentials.filter((key) => !holdOf(key));
    return free.length > 0 ? free : credentials.filter((key) => !isLimit(holdOf(key)));
  }

  /** When every key is held, the limit that ends first, or else any hold. */
  holdOnAll(target: UsableTarget, now: number): Hold | undefined {
    if (this.entries.size === 0) return undefined;
    const { credentials } = target.provider;
    const holds = credentials.flatMap((key) => this.find(target, key, now) ?? []);
    if (holds.length < credentials.length) return undefined;
    return holds.filter(isLimit).sort((one, other) => one.until - other.until)[0] ?? holds[0];
  }

  limitOnAll(target: UsableTarget, now: number): Hold | undefined {
    const hold = this.holdOnAll(target, now);
    return isLimit(hold) ? hold : undefined;
  }

  private find(target: UsableTarget, credential: Credential, now: number): Hold | undefined {
    const hold = this.entries.get(nameOf(target, credential));
    return hold && hold.until > now ? hold : undefined;
  }
}
