// What /statsz says. The library's declarations include this file, so it imports only its like.
import type { BreakerStateName } from './state-types';

/** Counts are of attempts, so a request that was retried counts more than once. */
export interface ModelStats {
  requests: number;
  errors: number;
  cancelled: number;
  in_flight: number;
  /** Shares of the attempts that answered or failed. Null before the first of those. */
  success_rate: number | null;
  error_rate: number | null;
  samples: number;
  median_latency_ms: number | null;
  input_tokens: number;
  output_tokens: number;
  /** Null while its price is unknown, which is not the same as free. */
  cost_usd: number | null;
  /** ISO time. */
  last_used: string | null;
}

/** The answers of one model for one agent on one UTC day. */
export interface DailySpend {
  day: string;
  agent: string;
  model: string;
  requests: number;
  /** Their price or usage was unknown, and `cost_usd` leaves them out. */
  unpriced_requests: number;
  input_tokens: number;
  output_tokens: number;
  cached_tokens: number;
  /** Null when none could be priced. */
  cost_usd: number | null;
}

export interface Stats {
  /** By `agent:provider:model`. */
  circuit_breakers: Record<string, BreakerStateName>;
  /** By `provider/model`. */
  models: Record<string, ModelStats>;
  /** The last 62 days, newest first. Resetting the statistics leaves it, since budgets count on it. */
  spend: DailySpend[];
}
