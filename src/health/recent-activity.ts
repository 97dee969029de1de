import { BoundedMap } from '../base/bounded-map';
import { MINUTE } from '../base/clock';

export type Ending = 'answered' | 'failed' | 'cancelled';

export type Tally = Record<Ending, number>;

const MAX_TARGETS = 2000;
const MAX_ENDINGS = 50;
/** After this long a failure is forgotten, so a target that was shunned for it gets another chance. */
const MEMORY_MS = 10 * MINUTE;

/** What each `provider/model` is doing now, and how its latest attempts ended. Not kept across restarts. */
export class RecentActivity {
  private readonly flights = new Map<string, number>();
  private readonly endings = new BoundedMap<string, { ending: Ending; at: number }[]>(MAX_TARGETS);
  private readonly turns = new BoundedMap<string, number>(MAX_TARGETS);
  private turnCount = 0;

  started(id: string): void {
    this.turns.set(id, ++this.turnCount);
    this.flights.set(id, this.inFlight(id) + 1);
  }

  ended(id: string, ending: Ending, at: number): void {
    const left = this.inFlight(id) - 1;
    if (left > 0) this.flights.set(id, left);
    else this.flights.delete(id);
    const endings = this.endings.get(id) ?? [];
    endings.push({ ending, at });
    if (endings.length > MAX_ENDINGS) endings.shift();
    this.endings.set(id, endings);
  }

  inFlight(id: string): number {
    return this.flights.get(id) ?? 0;
  }

  /** Higher for a target that was used later. A clock can't tell apart two uses in one millisecond. */
  lastTurn(id: string): number {
    return this.turns.get(id) ?? 0;
  }

  tally(id: string, now: number): Tally {
    const tally: Tally = { answered: 0, failed: 0, cancelled: 0 };
    for (const { ending, at } of this.endings.get(id) ?? []) {
      if (now - at < MEMORY_MS) tally[ending]++;
    }
    return tally;
  }

  /** 1 for a target with no recent attempt. A cancelled one says nothing either way. */
  successRate(id: string, now: number): number {
    const { answered, failed } = this.tally(id, now);
    return failed === 0 ? 1 : answered / (answered + failed);
  }

  forget(id: string): void {
    this.endings.delete(id);
  }
}
