import type { Price } from './price';
import type { Provider } from './provider';
import type { Target } from './target';

const offeredPrices = new WeakMap<Provider, Price[]>();

function pricesOfferedBy(provider: Provider): Price[] {
  const listed = [...(provider.listing?.values() ?? [])].flatMap(({ price }) => price ?? []);
  const prices = offeredPrices.get(provider) ?? [...listed, ...provider.catalogue.pricesAt(provider)];
  offeredPrices.set(provider, prices);
  return prices;
}

/** What a model with no price counts at under a budget. `targets` may have prices from the config. */
export function dearestPrice(provider: Provider, targets: Target[]): Price | undefined {
  const inUse = targets.filter(({ providerName }) => providerName === provider.name);
  let dearest: Price | undefined;
  for (const price of [...pricesOfferedBy(provider), ...inUse.flatMap(({ facts }) => facts.price ?? [])]) {
    if (price.input + price.output > (dearest ? dearest.input + dearest.output : 0)) dearest = price;
  }
  return dearest;
}
