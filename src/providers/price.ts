import type { Usage } from '../protocols/events';

/** USD per million tokens. */
export interface Rates {
  input: number;
  output: number;
  /** Default: as `input`. */
  cachedInput?: number;
  /** Default: as `input`. */
  cacheWrite?: number;
}

export interface Price extends Rates {
  /** The rates of a request whose prompt has more than `above` tokens, lowest first. */
  tiers?: (Rates & { above: number })[];
}

const MILLION = 1_000_000;
/** What a cache entry that lasts an hour costs, as a multiple of the input rate. */
const LONG_CACHE_FACTOR = 2;

/** In USD: what the provider says it charged, else an estimate. Nothing when it is unknown, which is not free. */
export function costOf(price: Price | undefined, usage: Usage | undefined): number | undefined {
  if (usage?.costUsd !== undefined) return usage.costUsd;
  if (!price || !usage) return undefined;
  const { inputTokens, cachedTokens = 0, cacheWriteTokens = 0, totalTokens = 0 } = usage;
  const rates = price.tiers?.findLast(({ above }) => inputTokens > above) ?? price;
  const freshTokens = Math.max(0, inputTokens - cachedTokens - cacheWriteTokens);
  const longWriteTokens = Math.min(usage.longCacheWriteTokens ?? 0, cacheWriteTokens);
  // Some providers count reasoning in the total alone, and bill it as output.
  const outputTokens = Math.max(usage.outputTokens, totalTokens - inputTokens);
  const microDollars =
    freshTokens * rates.input +
    cachedTokens * (rates.cachedInput ?? rates.input) +
    (cacheWriteTokens - longWriteTokens) * (rates.cacheWrite ?? rates.input) +
    longWriteTokens * rates.input * LONG_CACHE_FACTOR +
    outputTokens * rates.output;
  return microDollars / MILLION;
}
