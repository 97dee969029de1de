// The other sources drop a model when its maker stops offering it, while gateways go on serving it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { CatalogueFile, Cost } from '../../src/providers/catalogue/entry';
import { unpack } from './unpack';

const PACKAGE = '@pydantic/genai-prices@0.1.13';

/** Its name for a maker, and models.dev's. */
const MAKERS = Object.entries({
  anthropic: 'anthropic',
  openai: 'openai',
  google: 'google',
  deepseek: 'deepseek',
  mistral: 'mistral',
  'x-ai': 'xai',
  moonshotai: 'moonshotai',
});

type Rate = number | { base: number } | undefined;
type Prices = Record<string, Rate>;

interface OlderModel {
  id: string;
  context_window?: number;
  /** A list when they depend on the date or the hour. */
  prices: Prices | { prices: Prices }[];
}

function costOf({ prices }: OlderModel): Cost | undefined {
  const latest = Array.isArray(prices) ? prices.at(-1)?.prices : prices;
  const [input, output = 0, cache_read, cache_write] = ['input', 'output', 'cache_read', 'cache_write']
    .map((name) => latest?.[`${name}_mtok`])
    .map((rate) => (typeof rate === 'object' ? rate.base : rate));
  return input === undefined ? undefined : { input, output, cache_read, cache_write };
}

/** Gives the name of its source. */
export function addOlderModels(providers: CatalogueFile['providers']): string {
  const folder = unpack(PACKAGE);
  const { findProvider } = createRequire(join(folder, 'package.json'))(PACKAGE.replace(/@[\d.]+$/, ''));
  for (const [providerId, id] of MAKERS) {
    const models = providers[id]?.models ?? {};
    for (const model of findProvider({ providerId }).models as OlderModel[]) {
      const cost = costOf(model);
      const isResold = id !== 'anthropic' && model.id.startsWith('claude');
      if (!cost || isResold) continue;
      const limit = model.context_window ? { context: model.context_window } : undefined;
      models[model.id] ??= { cost, limit };
    }
  }
  return PACKAGE;
}
