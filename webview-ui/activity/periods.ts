// Groups the proxy's minutes into the steps of a chart. No DOM here.
import { MINUTE } from '../../src/base/clock';
import { emptyMinute, type UsageMinute } from '../../src/dispatch/records/usage-history';

export const RANGES = {
  quarter: { label: 'Last 15 minutes', steps: 15, stepMs: MINUTE, stepName: 'minute' },
  hour: { label: 'Last hour', steps: 60, stepMs: MINUTE, stepName: 'minute' },
  day: { label: 'Last 24 hours', steps: 48, stepMs: 30 * MINUTE, stepName: 'half hour' },
} as const;

export type RangeName = keyof typeof RANGES;

/** The sums of several minutes. */
export type Period = UsageMinute;

/** One period for each step of the range, the quiet ones too, ending with the one that holds `now`. */
export function toPeriods(minutes: Iterable<UsageMinute>, range: RangeName, now: number): Period[] {
  const { steps, stepMs } = RANGES[range];
  const first = now - (now % stepMs) - (steps - 1) * stepMs;
  const periods = Array.from({ length: steps }, (_, index) => emptyMinute(first + index * stepMs));
  for (const minute of minutes) {
    const period = periods[Math.floor((minute.start - first) / stepMs)];
    if (period) addTo(period, minute);
  }
  return periods;
}

export function totalOf(periods: Period[]): Period {
  const total = emptyMinute(0);
  for (const period of periods) addTo(total, period);
  return total;
}

export function meanLatency({ timed, total_latency_ms }: Period): number | null {
  return timed === 0 ? null : total_latency_ms / timed;
}

function addTo(sum: Period, { start, max_latency_ms, ...counts }: Period): void {
  sum.max_latency_ms = Math.max(sum.max_latency_ms, max_latency_ms);
  for (const name of Object.keys(counts) as (keyof typeof counts)[]) sum[name] += counts[name];
}
