// What has been spent, by UTC day, agent and model.
import { BoundedMap } from '../base/bounded-map';
import { HOUR } from '../base/clock';
import { Emitter } from '../base/emitter';

export const SPEND_AMOUNTS = [
  'requests',
  'unpriced_requests',
  'input_tokens',
  'output_tokens',
  'cached_tokens',
  'cost_usd',
] as const;

/** `cost_usd` leaves out the `unpriced_requests`, whose price or usage was unknown. */
export type SpendRow = Record<(typeof SPEND_AMOUNTS)[number], number> & {
  day: string;
  agent: string;
  /** `provider/model` */
  model: string;
};

export const MAX_SPEND_ROWS = 20_000;

const DAY_MS = 24 * HOUR;
/** Writing a date is slow, and nearly every call is about today. */
let latest = { number: Number.NaN, day: '' };

export function dayOf(time: number): string {
  const number = Math.floor(time / DAY_MS);
  if (number !== latest.number)
    latest = { number, day: new Date(time).toISOString().slice(0, 'YYYY-MM-DD'.length) };
  return latest.day;
}

function monthOf(day: string): string {
  return day.slice(0, 'YYYY-MM'.length);
}

function providerOf(model: string): string {
  return model.slice(0, model.indexOf('/'));
}

export function spendKey({ day, agent, model }: SpendRow): string {
  return `${day}\0${agent}\0${model}`;
}

export function sumSpend(row: SpendRow, other: SpendRow | undefined): SpendRow {
  if (!other) return row;
  return {
    day: row.day,
    agent: row.agent,
    model: row.model,
    requests: row.requests + other.requests,
    unpriced_requests: row.unpriced_requests + other.unpriced_requests,
    input_tokens: row.input_tokens + other.input_tokens,
    output_tokens: row.output_tokens + other.output_tokens,
    cached_tokens: row.cached_tokens + other.cached_tokens,
    cost_usd: row.cost_usd + other.cost_usd,
  };
}

export class Spend {
  readonly added = new Emitter<{ key: string; increment: SpendRow }>();
  readonly rows = new BoundedMap<string, SpendRow>(MAX_SPEND_ROWS);
  /** Running sums by period and by provider or model, so that a budget check reads no rows. */
  private readonly sums = new BoundedMap<string, number>(MAX_SPEND_ROWS);
  /** The days and providers or models that had an answer of unknown cost. */
  private readonly unpriced = new BoundedMap<string, true>(MAX_SPEND_ROWS);

  add(increment: SpendRow): void {
    const key = spendKey(increment);
    this.set(sumSpend(increment, this.rows.get(key)), key);
    this.added.emit({ key, increment });
  }

  /** Replaces a row's totals. */
  set(row: SpendRow, key = spendKey(row)): void {
    const { day, model } = row;
    const before = this.rows.get(key);
    const growth = row.cost_usd - (before?.cost_usd ?? 0);
    this.rows.set(key, row);
    if (row.unpriced_requests > 0 && !before?.unpriced_requests) {
      for (const name of [model, providerOf(model)]) this.unpriced.set(`${day} ${name}`, true);
    }
    if (growth === 0) return;
    const provider = providerOf(model);
    for (const sum of [`${day} ${model}`, `${day} ${provider}`, `${monthOf(day)} ${provider}`]) {
      this.sums.set(sum, (this.sums.get(sum) ?? 0) + growth);
    }
  }

  today(providerOrModel: string, now: number): number {
    return this.sums.get(`${dayOf(now)} ${providerOrModel}`) ?? 0;
  }

  /** Nothing when a zero would only mean that the cost of today's answers is unknown. */
  knownToday(providerOrModel: string, now: number): number | undefined {
    const spent = this.today(providerOrModel, now);
    return spent === 0 && this.unpriced.has(`${dayOf(now)} ${providerOrModel}`) ? undefined : spent;
  }

  thisMonth(provider: string, now: number): number {
    return this.sums.get(`${monthOf(dayOf(now))} ${provider}`) ?? 0;
  }
}
