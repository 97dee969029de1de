// Prices and context windows from the bundled catalogue. It never goes to the network.
import type * as GenAiPrices from '@pydantic/genai-prices';
import { BoundedMap } from '../base/bounded-map';
import type { Price, Rates } from './price';

export interface CatalogueEntry {
  maxContext?: number;
  price?: Price;
}

type Rate = GenAiPrices.ModelPrice[string];

const MAX_REMEMBERED = 5000;
const entries = new BoundedMap<string, CatalogueEntry>(MAX_REMEMBERED);
let catalogue: typeof GenAiPrices | undefined;

function find(model: string, providerId?: string, at?: number): GenAiPrices.PriceCalculationResult {
  // It takes tens of milliseconds to load, which most commands never need to spend.
  catalogue ??= require('@pydantic/genai-prices') as typeof GenAiPrices;
  return catalogue.calcPrice({}, model, {
    providerId,
    timestamp: at === undefined ? undefined : new Date(at),
  });
}

function rateAt(rate: Rate, inputTokens: number): number | undefined {
  if (typeof rate !== 'object') return rate;
  return rate.tiers.findLast(({ start }) => inputTokens > start)?.price ?? rate.base;
}

function ratesOf(prices: GenAiPrices.ModelPrice, inputTokens: number): Rates {
  return {
    input: rateAt(prices.input_mtok, inputTokens) ?? 0,
    output: rateAt(prices.output_mtok, inputTokens) ?? 0,
    cachedInput: rateAt(prices.cache_read_mtok, inputTokens),
    cacheWrite: rateAt(prices.cache_write_mtok, inputTokens),
  };
}

function priceOf(model: string, found: GenAiPrices.PriceCalculation): Price | undefined {
  const { model_price: prices, provider } = found;
  if (prices.input_mtok === undefined) return undefined;
  const dependsOnTime = Array.isArray(found.model.prices);
  const pricesAt = (at: number): GenAiPrices.ModelPrice =>
    (dependsOnTime && find(model, provider.id, at)?.model_price) || prices;
  return { ...ratesOf(prices, 0), ratesFor: (inputTokens, at) => ratesOf(pricesAt(at), inputTokens) };
}

function readEntry(model: string, providerIds: string[] | undefined): CatalogueEntry {
  const found = (providerIds ?? [undefined]).map((id) => find(model, id)).find(Boolean);
  return found ? { maxContext: found.model.context_window, price: priceOf(model, found) } : {};
}

/** With no provider ids, the entry of the model's maker. */
export function lookUpInCatalogue(model: string, providerIds: string[] | undefined): CatalogueEntry {
  const key = `${providerIds} ${model}`;
  const entry = entries.get(key) ?? readEntry(model, providerIds);
  if (!entries.has(key)) entries.set(key, entry);
  return entry;
}
