// What has been spent, by UTC day, agent and model.
import { BoundedMap } from '../base/bounded-map';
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

export function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 'YYYY-MM-DD'.length);
}

function monthOf(day: string): string {
  return day.slice(0, 'YYYY-MM'.length);
}

export function spendKey({ day, agent, model }: SpendRow): string {
  return JSON.stringify([day, agent, model]);
}

export function sumSpend(row: SpendRow, other: SpendRow | undefined): SpendRow {
  const sum = { ...row };
  for (const amount of SPEND_AMOUNTS) sum[amount] += other?.[amount] ?? 0;
  return sum;
}

export class Spend {
  /** Gives each increment. */
  readonly added = new Emitter<SpendRow>();
  readonly rows = new BoundedMap<string, SpendRow>(MAX_SPEND_ROWS);
  /** Running sums by period and by provider or model, so that a budget check reads no rows. */
  private readonly sums = new BoundedMap<string, number>(MAX_SPEND_ROWS);

  add(increment: SpendRow): void {
    this.set(sumSpend(increment, this.rows.get(spendKey(increment))));
    this.added.emit(increment);
  }

  /** Replaces a row's totals. */
  set(row: SpendRow): void {
    const { day, model } = row;
    const growth = row.cost_usd - (this.rows.get(spendKey(row))?.cost_usd ?? 0);
    this.rows.set(spendKey(row), row);
    const [provider] = model.split('/');
    for (const sum of [`${day} ${model}`, `${day} ${provider}`, `${monthOf(day)} ${provider}`]) {
      this.sums.set(sum, (this.sums.get(sum) ?? 0) + growth);
    }
  }

  today(providerOrModel: string, now: number): number {
    return this.sums.get(`${dayOf(now)} ${providerOrModel}`) ?? 0;
  }

  thisMonth(provider: string, now: number): number {
    return this.sums.get(`${monthOf(dayOf(now))} ${provider}`) ?? 0;
  }
}
