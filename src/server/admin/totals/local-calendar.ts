import { HOUR } from '../../../base/clock';
import { invalidRequest } from '../../../protocols/client-error';
import { SLOT_MS } from './spend-slots';
import type { PeriodName } from './totals-types';

const DAY_MS = 24 * HOUR;

/** When today, this week and this month began in one time zone. */
export class LocalCalendar {
  readonly timeZone: string;
  private readonly format: Intl.DateTimeFormat;

  /** With no zone, this machine's. */
  constructor(timeZone: string | undefined) {
    try {
      this.format = new Intl.DateTimeFormat('en-US', {
        timeZone,
        year: 'numeric',
        month: 'numeric',
        day: 'numeric',
      });
    } catch {
      throw invalidRequest('"time_zone" takes a name such as Europe/Lisbon.');
    }
    this.timeZone = this.format.resolvedOptions().timeZone;
  }

  startOf(period: PeriodName, now: number): number {
    const today = new Date(this.dateAt(now));
    const daysBack = { today: 0, week: (today.getUTCDay() + 6) % 7, month: today.getUTCDate() - 1 }[period];
    return this.midnightOf(today.getTime() - daysBack * DAY_MS);
  }

  /** The local date, as the time at which that date begins in UTC. */
  private dateAt(time: number): number {
    const parts = this.format.formatToParts(time);
    const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
    return Date.UTC(part('year'), part('month') - 1, part('day'));
  }

  /** Found by halving, since a day's offset may differ from today's and some days have no 00:00. */
  private midnightOf(date: number): number {
    let before = (date - DAY_MS) / SLOT_MS;
    let within = (date + DAY_MS) / SLOT_MS;
    while (within - before > 1) {
      const middle = Math.floor((before + within) / 2);
      if (this.dateAt(middle * SLOT_MS) < date) before = middle;
      else within = middle;
    }
    return within * SLOT_MS;
  }
}
