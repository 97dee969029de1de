// What the admin API says has been spent. The webview imports this file, so it holds only types.

export interface Total {
  /** Attempts that a provider may bill for. */
  requests: number;
  /** Those among them that `cost_usd` leaves out, since their price or usage was unknown. */
  unpriced_requests: number;
  input_tokens: number;
  output_tokens: number;
  cost_usd: number;
}

export interface PeriodTotals {
  total: Total;
  /** The dearest first. */
  agents: (Total & { name: string })[];
  /** Named `provider/model`. */
  models: (Total & { name: string })[];
}

export type PeriodName = 'today' | 'week' | 'month';

/** A week starts on Monday. */
export type Totals = { time_zone: string } & Partial<Record<PeriodName, PeriodTotals>>;
