import { BoundedMap } from '../../base/bounded-map';
import { type Cancel, type Clock, MINUTE } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import type { RequestLog, RequestRecord } from './request-log';

/** The sums of the requests that ended in one minute. */
export interface UsageMinute {
  /** Epoch milliseconds. */
  start: number;
  requests: number;
  /** Those whose client got an error. */
  failed: number;
  /** Those that were answered after a failed attempt. */
  rescued: number;
  /** Those that were answered. The next two are about their clients' wait. */
  timed: number;
  total_latency_ms: number;
  max_latency_ms: number;
  input_tokens: number;
  output_tokens: number;
  /** Those with a known cost, which `cost_usd` is about. */
  priced: number;
  cost_usd: number;
}

export const MINUTES_KEPT = 24 * 60;

export function emptyMinute(start: number): UsageMinute {
  const counts = { requests: 0, failed: 0, rescued: 0, timed: 0, priced: 0 };
  const sums = { total_latency_ms: 0, max_latency_ms: 0, input_tokens: 0, output_tokens: 0, cost_usd: 0 };
  return { start, ...counts, ...sums };
}

export type RequestResult = 'answered' | 'rescued' | 'cancelled' | 'failed' | 'turned away';

export function resultOf({ status, attempts, turned_away }: RequestRecord): RequestResult {
  if (turned_away) return 'turned away';
  if (status === 499) return 'cancelled';
  if (status >= 400) return 'failed';
  const hadFailure = attempts.some(({ outcome }) => outcome !== 'success' && outcome !== 'cancelled');
  return hadFailure ? 'rescued' : 'answered';
}

/** What the charts show. The request log alone would cover only seconds of a busy proxy. */
export class UsageHistory {
  /** Gives the start of the minute. */
  readonly changed = new Emitter<number>();
  readonly minutes = new BoundedMap<number, UsageMinute>(MINUTES_KEPT);

  follow(log: RequestLog, clock: Clock): Cancel {
    return log.added.on((id) => {
      const record = log.records.get(id);
      if (record) this.add(record, clock.now());
    });
  }

  /** The minutes that end after `time`. */
  since(time: number): UsageMinute[] {
    return [...this.minutes.values()].filter(({ start }) => start + MINUTE > time);
  }

  private add(record: RequestRecord, now: number): void {
    const start = now - (now % MINUTE);
    const minute = this.minutes.get(start) ?? emptyMinute(start);
    if (minute.requests++ === 0) this.minutes.set(start, minute);
    const result = resultOf(record);
    if (result === 'failed' || result === 'rescued') minute[result]++;
    minute.input_tokens += record.input_tokens ?? 0;
    minute.output_tokens += record.output_tokens ?? 0;
    if (record.first_token_ms !== undefined) {
      const waited = record.waited_ms ?? record.first_token_ms;
      minute.timed++;
      minute.total_latency_ms += waited;
      minute.max_latency_ms = Math.max(minute.max_latency_ms, waited);
    }
    if (record.cost_usd !== undefined) {
      minute.priced++;
      minute.cost_usd += record.cost_usd;
    }
    this.changed.emit(start);
  }
}
