// What has been spent today, this week and this month, by the calendar of whoever asks.
import type { ServerResponse } from 'node:http';
import { type Cancel, type Clock, SECOND } from '../../../base/clock';
import type { Spend } from '../../../health/spend';
import { invalidRequest } from '../../../protocols/client-error';
import { HEARTBEAT_MS, openEventStream } from '../event-stream';
import { LocalCalendar } from './local-calendar';
import type { SpendSlots } from './spend-slots';
import { sumSince } from './sum-totals';
import type { PeriodName, Totals } from './totals-types';

export interface TotalsQuery {
  calendar: LocalCalendar;
  periods: PeriodName[];
}

interface Follower {
  response: ServerResponse;
  query: TotalsQuery;
  lastSent?: string;
}

const PERIODS: PeriodName[] = ['today', 'week', 'month'];
const GATHER_MS = SECOND;
/** As with states, large totals go less often. */
const CHARACTERS_PER_MS = 20;

export function readTotalsQuery(search: string): TotalsQuery {
  const parameters = new URLSearchParams(search);
  const asked = parameters.get('periods')?.split(',') ?? PERIODS;
  const periods = PERIODS.filter((period) => asked.includes(period));
  if (periods.length < asked.length)
    throw invalidRequest(`"periods" takes ${PERIODS.join(', ')}, separated by commas.`);
  return { calendar: new LocalCalendar(parameters.get('time_zone') ?? undefined), periods };
}

export class TotalsFeed {
  private readonly followers = new Set<Follower>();
  private cancelTimer?: Cancel;
  private isGathering = false;
  private gatherMs = GATHER_MS;

  constructor(
    private readonly spend: Spend,
    private readonly slots: SpendSlots,
    private readonly clock: Clock,
  ) {}

  describe({ calendar, periods }: TotalsQuery): Totals {
    const totals: Totals = { time_zone: calendar.timeZone };
    for (const period of periods) {
      const start = calendar.startOf(period, this.clock.now());
      totals[period] = sumSince(start, this.spend.rows.values(), this.slots.rows.values());
    }
    return totals;
  }

  follow(response: ServerResponse, query: TotalsQuery): void {
    const follower: Follower = { response, query };
    openEventStream(response);
    this.followers.add(follower);
    response.on('close', () => this.followers.delete(follower));
    this.publish();
  }

  noteChange(): void {
    if (this.followers.size === 0 || this.isGathering) return;
    this.publishAfter(this.gatherMs);
    this.isGathering = true;
  }

  close(): void {
    this.cancelTimer?.();
    for (const { response } of this.followers) response.end();
    this.followers.clear();
  }

  private publishAfter(ms: number): void {
    this.cancelTimer?.();
    this.cancelTimer = this.clock.after(ms, () => this.publish());
  }

  /** The heartbeat also brings midnight, and what other processes on a shared store have spent. */
  private publish(): void {
    this.isGathering = false;
    for (const follower of this.followers) {
      const { response, query, lastSent } = follower;
      if (response.writableNeedDrain || response.writableEnded) continue;
      const text = JSON.stringify(this.describe(query));
      response.write(text === lastSent ? ':\n\n' : `event: totals\ndata: ${text}\n\n`);
      follower.lastSent = text;
      this.gatherMs = Math.max(GATHER_MS, text.length / CHARACTERS_PER_MS);
    }
    if (this.followers.size > 0) this.publishAfter(HEARTBEAT_MS);
  }
}
