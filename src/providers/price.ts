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
  /** For a price that depends on the prompt's length or on the time: the rates of one request. */
  ratesFor?(inputTokens: number, at: number): Rates;
}

const MILLION = 1_000_000;

/** In USD. Nothing when the price or the usage is unknown, which is not the same as free. */
export function costOf(price: Price | undefined, usage: Usage | undefined, at?: number): number | undefined {
  if (!price || !usage) return undefined;
  const { inputTokens, cachedTokens = 0, cacheWriteTokens = 0, totalTokens = 0 } = usage;
  const rates = (at !== undefined && price.ratesFor?.(inputTokens, at)) || price;
  const freshTokens = Math.max(0, inputTokens - cachedTokens - cacheWriteTokens);
  // Some providers count reasoning in the total alone, and bill it as output.
  const outputTokens = Math.max(usage.outputTokens, totalTokens - inputTokens);
  const microDollars =
    freshTokens * rates.input +
    cachedTokens * (rates.cachedInput ?? rates.input) +
    cacheWriteTokens * (rates.cacheWrite ?? rates.input) +
    outputTokens * rates.output;
  return microDollars / MILLION;
}
