import { BoundedMap } from '../../../base/bounded-map';
import { type Cancel, type Clock, MINUTE } from '../../../base/clock';
import { Emitter } from '../../../base/emitter';
import { MAX_SPEND_ROWS, type Spend, type SpendRow, spendKey, sumSpend } from '../../../health/spend';

/** Midnight falls on a quarter of an hour in every time zone. */
export const SLOT_MS = 15 * MINUTE;

/** `YYYY-MM-DDTHH:MM` in UTC, which sorts among days as it should. */
export function slotName(time: number): string {
  return new Date(time - (time % SLOT_MS)).toISOString().slice(0, 'YYYY-MM-DDTHH:MM'.length);
}

/** Spend by the quarter of an hour, to split a UTC day at a local midnight. A row's `day` is its slot's name. */
export class SpendSlots {
  readonly added = new Emitter<{ key: string; increment: SpendRow }>();
  readonly rows = new BoundedMap<string, SpendRow>(MAX_SPEND_ROWS);
  /** Writing a date is slow, and nearly every call is about the same slot. */
  private latest = { number: Number.NaN, name: '' };

  follow(spend: Spend, clock: Clock): Cancel {
    return spend.added.on(({ increment }) => this.add({ ...increment, day: this.nameAt(clock.now()) }));
  }

  set(row: SpendRow): void {
    this.rows.set(spendKey(row), row);
  }

  private add(increment: SpendRow): void {
    const key = spendKey(increment);
    this.rows.set(key, sumSpend(increment, this.rows.get(key)));
    this.added.emit({ key, increment });
  }

  private nameAt(time: number): string {
    const number = Math.floor(time / SLOT_MS);
    if (number !== this.latest.number) this.latest = { number, name: slotName(time) };
    return this.latest.name;
  }
}
