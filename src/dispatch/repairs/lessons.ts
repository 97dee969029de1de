import { BoundedMap } from '../../base/bounded-map';
import { type Clock, HOUR } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import type { Change } from './change';

/** A change that has made a target take a request. */
export interface Lesson {
  /** `provider/model` */
  target: string;
  change: Change;
  learntAt: number;
}

export const MAX_LEARNING_KEYS = 1000;
const MAX_LESSONS_OF_KEY = 40;
/** Providers change, so a refusal is put to the test again after this long. */
const LIFETIME_MS = 7 * 24 * HOUR;
const NO_CHANGES: readonly Change[] = [];

/** What targets have been found to refuse. A key names one model at one address, on one route. */
export class Lessons {
  /** Oldest first, which is the order in which they apply. */
  readonly byKey = new BoundedMap<string, Lesson[]>(MAX_LEARNING_KEYS);
  /** Gives the key. */
  readonly changed = new Emitter<string>();
  private readonly clock: Clock;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  changesFor(key: string): readonly Change[] {
    const lessons = this.byKey.get(key);
    return lessons ? this.unexpired(lessons).map(({ change }) => change) : NO_CHANGES;
  }

  learn(key: string, target: string, changes: Change[]): void {
    if (changes.length === 0) return;
    const texts = changes.map((change) => JSON.stringify(change));
    const known = this.unexpired(this.byKey.get(key) ?? []);
    const others = known.filter(({ change }) => !texts.includes(JSON.stringify(change)));
    const learnt = changes.map((change) => ({ target, change, learntAt: this.clock.now() }));
    this.byKey.set(key, [...others, ...learnt].slice(-MAX_LESSONS_OF_KEY));
    this.changed.emit(key);
  }

  all(): Lesson[] {
    return this.unexpired([...this.byKey.values()].flat());
  }

  /** With no targets, those of all. */
  forget(targets?: string[]): void {
    for (const [key, lessons] of this.byKey) {
      if (targets && !lessons.some(({ target }) => targets.includes(target))) continue;
      this.byKey.delete(key);
      this.changed.emit(key);
    }
  }

  private unexpired(lessons: Lesson[]): Lesson[] {
    return lessons.filter(({ learntAt }) => this.clock.now() - learntAt < LIFETIME_MS);
  }
}
