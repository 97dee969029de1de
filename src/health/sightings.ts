import { BoundedMap } from '../base/bounded-map';
import { Emitter } from '../base/emitter';
import type { UsableTarget } from '../providers/target';
import type { Cause } from './breaker';

export interface Sighting {
  /** The provider's. What was seen with another key or address says nothing about this one. */
  fingerprint: string;
  at: number;
  /** Absent for a success. */
  cause?: Cause;
}

export const MAX_SIGHTINGS = 2000;

/** What was last seen of each `provider/model`, by any agent. Unlike a breaker, it does not change with time. */
export class Sightings {
  /** Gives the target's id. */
  readonly changed = new Emitter<string>();
  readonly entries = new BoundedMap<string, Sighting>(MAX_SIGHTINGS);

  of({ id, provider }: UsableTarget): Sighting | undefined {
    const sighting = this.entries.get(id);
    return sighting?.fingerprint === provider.fingerprint ? sighting : undefined;
  }

  /** `at` is when the answer began, so a long one does not clear a failure that came meanwhile. */
  answered(target: UsableTarget, at: number): void {
    const known = this.of(target);
    if (known && known.at > at) return;
    this.note(target, at, undefined);
  }

  failed(target: UsableTarget, cause: Cause, at: number): void {
    this.note(target, at, cause);
  }

  private note({ id, provider }: UsableTarget, at: number, cause: Cause | undefined): void {
    this.entries.set(id, { fingerprint: provider.fingerprint, at, cause });
    this.changed.emit(id);
  }
}
