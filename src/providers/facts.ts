import { NO_PRESET } from '../config/presets';
import type { Preset, Protocols } from '../config/presets/preset';
import type { TargetConfig } from '../config/schema/agent';
import { CAPABILITIES, type Capability } from '../config/schema/facts';
import type { ProviderConfig } from '../config/schema/provider';
import { type CatalogueEntry, lookUpInCatalogue } from './catalogue';
import type { Price } from './price';

/** What is known of a model. Whatever is absent is unknown, which never excludes a target. */
export interface ModelFacts {
  maxContext?: number;
  maxOutput?: number;
  price?: Price;
  capabilities: Partial<Record<Capability, boolean>>;
  /** Set when its provider says which it speaks. */
  protocols?: Protocols;
}

/** What a provider tells of its models. */
interface FactSources {
  preset: Preset;
  config: ProviderConfig;
  listing?: ReadonlyMap<string, ModelFacts>;
}

const FREE: Price = { input: 0, output: 0 };

function catalogued({ preset }: FactSources, model: string): CatalogueEntry {
  // A local Ollama also passes requests on to its paid cloud.
  if (preset.local) return /[:-]cloud$/.test(model) ? {} : { price: FREE };
  // An address of the user's own is mostly a gateway to the model's maker. Other hosts set their own prices.
  if (preset === NO_PRESET) return lookUpInCatalogue(model, undefined);
  return preset.catalogueIds ? lookUpInCatalogue(model, preset.catalogueIds) : {};
}

/** A list names all that the model has. An object says nothing of what it leaves out. */
function statedCapabilities({ capabilities }: TargetConfig): ModelFacts['capabilities'] | undefined {
  if (!Array.isArray(capabilities)) return capabilities;
  return Object.fromEntries(CAPABILITIES.map((name) => [name, capabilities.includes(name)]));
}

/** Each fact from the target, else the provider's own list, else the catalogue. */
export function factsOf(target: TargetConfig, provider: FactSources | undefined): ModelFacts {
  const { model, price, options } = target;
  const listed = provider?.listing?.get(model);
  const known = provider ? catalogued(provider, model) : {};
  const loadedWindow = options?.num_ctx ?? provider?.config.options?.num_ctx;
  const statedPrice = price && {
    input: price.input,
    output: price.output,
    cachedInput: price.cached_input,
    cacheWrite: price.cache_write,
  };
  return {
    maxContext: target.max_context ?? loadedWindow ?? listed?.maxContext ?? known.maxContext,
    maxOutput: target.max_output ?? listed?.maxOutput,
    price: statedPrice ?? listed?.price ?? known.price,
    capabilities: { ...listed?.capabilities, ...statedCapabilities(target) },
    protocols: listed?.protocols,
  };
}
