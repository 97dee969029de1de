import { MINUTE, SECOND } from '../../src/base/clock';
import type { Setup } from './play-day';

const using = (strategy: string, agent: object = {}): Setup => ({ agent: { strategy, ...agent } });

export const STRATEGY_SETUPS: Record<string, Setup> = {
  simple: using('simple'),
  fallback: using('fallback'),
  'fallback, hedge_after_ms 5000': using('fallback', { hedge_after_ms: 5000 }),
  'fallback, delivery whole': using('fallback', { delivery: 'whole' }),
  'round-robin': using('round-robin'),
  'round-robin, sticky off': using('round-robin', { sticky: false }),
  'weighted 3:1:0': { ...using('weighted'), weights: [3, 1, 0] },
  'load-balanced': using('load-balanced'),
  latency: using('latency'),
  'latency, hedge_after_ms 3000': using('latency', { hedge_after_ms: 3000 }),
  'balanced, routing_cost_weight 2': { ...using('balanced'), governance: { routing_cost_weight: 2 } },
};

const VARIATIONS: [string, number | string][] = [
  ['first_token_seconds', 30],
  ['max_retries', 0],
  ['failure_threshold', 2],
  ['cooldown_seconds', 15],
  ['cooldown_multiplier', 2],
  ['when_all_open', 'fail'],
];

/** The `fallback` strategy, with one default changed at a time. */
export const DEFAULT_SETUPS: Record<string, Setup> = {
  'the defaults': {},
  ...Object.fromEntries(
    VARIATIONS.map(([key, value]) => [`${key} ${value}`, { governance: { [key]: value } }]),
  ),
};

/** The `fallback` strategy, with one figure of the canaries' schedule changed at a time. */
export const CANARY_SETUPS: Record<string, Setup> = {
  'canary false': { governance: { canary: false } },
  'canary false, first_token_seconds 15': { governance: { canary: false, first_token_seconds: 15 } },
  'the schedule': {},
  'first canary after 10 s': { schedule: { leastSilenceMs: 10 * SECOND } },
  '3 s for its answer': { schedule: { leastPatienceMs: 3 * SECOND, patienceFactor: 2 } },
  '15 s for its answer': { schedule: { leastPatienceMs: 15 * SECOND } },
  'no second canary': { schedule: { secondOpinionAt: 2 } },
  'asks a target that is out every 10 s': { schedule: { recheckMs: 10 * SECOND } },
  'asks a target that is out every 2 min': { schedule: { recheckMs: 2 * MINUTE } },
  'idle at once': { schedule: { inUseMs: 0 } },
  'idle after 10 min': { schedule: { inUseMs: 10 * MINUTE } },
  'never trusted less': { schedule: { distrustFactor: 0 } },
};
