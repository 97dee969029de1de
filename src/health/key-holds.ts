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
function isLimit(hold: Hold | undefined): hold is Hold {
  return hold?.cause.kind === 'rate_limit' || hold?.cause.kind === 'quota';
}

function nameOf(target: UsableTarget, credential: Credential): string {
  return `${credential.id} ${target.provider.addressId} ${target.id}`;
}

/** Which keys are resting, for which models. Shared by all agents. */
export class KeyHolds {
  readonly entries = new BoundedMap<string, Hold>(MAX_HOLDS);

  hold(target: UsableTarget, credential: Credential, hold: Hold): void {
    this.entries.set(nameOf(target, credential), hold);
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
      const allowed = credentials.filter((key) => (holdOf(key)?.cause.quietUntil ?? 0) <= now);
      return [...allowed.filter((key) => !holdOf(key)), ...allowed.filter(holdOf)];
    }
    const free = credentials.filter((key) => !holdOf(key));
    return free.length > 0 ? free : credentials.filter((key) => !isLimit(holdOf(key)));
  }

  /** When every key is held, the limit that ends first, or else any hold. */
  holdOnAll(target: UsableTarget, now: number): Hold | undefined {
    if (this.entries.size === 0) return undefined;
    const holds = target.provider.credentials.map((key) => this.find(target, key, now));
    if (holds.includes(undefined)) return undefined;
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
