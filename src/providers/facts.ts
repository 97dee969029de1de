import type { Protocols } from '../config/presets/preset';
import type { TargetConfig } from '../config/schema/agent';
import { CAPABILITIES, type Capability } from '../config/schema/facts';
import type { Accepts } from '../protocols/accepts';
import type { Price } from './price';
import type { Provider } from './provider';

/** What is known of a model. Whatever is absent is unknown, which never excludes a target. */
export interface ModelFacts {
  /** The most tokens that a prompt may have. The answer must fit in it too, unless `totalContext` is set. */
  maxContext?: number;
  /** The prompt and the answer together, where that is more than a prompt may have. */
  totalContext?: number;
  /** Ollama: the `num_ctx` of the model's own Modelfile. */
  firstWindow?: number;
  /** Ollama: changes when the model is pulled or created again. */
  revision?: string;
  maxOutput?: number;
  price?: Price;
  capabilities: Partial<Record<Capability, boolean>>;
  /** It reads PDFs. */
  documents?: boolean;
  accepts?: Accepts;
  /** Set when its provider says which it speaks. */
  protocols?: Protocols;
  isDeprecated?: boolean;
  /** The day on which its provider stops serving it, as `2027-01-31`. */
  retiresOn?: string;
  /** The model whose facts stand in for its own, which were not published in time for the catalogue. */
  assumedFrom?: string;
}

export interface FactLayer {
  source: 'config' | 'provider' | 'catalogue' | 'preset';
  facts: ModelFacts;
}

const FREE: ModelFacts = { price: { input: 0, output: 0 }, capabilities: {} };

/** A list names all that the model has. An object says nothing of what it leaves out. */
function statedCapabilities({ capabilities = {} }: TargetConfig): ModelFacts['capabilities'] {
  if (!Array.isArray(capabilities)) return capabilities;
  return Object.fromEntries(CAPABILITIES.map((name) => [name, capabilities.includes(name)]));
}

function statedFacts(target: TargetConfig, provider: Provider | undefined): ModelFacts {
  const { price, options } = target;
  return {
    maxContext: target.max_context ?? options?.num_ctx ?? provider?.config.options?.num_ctx,
    maxOutput: target.max_output,
    price: price && {
      input: price.input,
      output: price.output,
      cachedInput: price.cached_input,
      cacheWrite: price.cache_write,
    },
    capabilities: statedCapabilities(target),
  };
}

/** Ollama lists a model with the tag `latest`, and takes it without. */
export function listedFacts({ listing }: Provider, model: string): ModelFacts | undefined {
  return listing?.get(model) ?? listing?.get(`${model}:latest`);
}

function lastLayer(provider: Provider, model: string): FactLayer | undefined {
  const { local, simulated } = provider.preset;
  if (simulated) return undefined;
  // A local model's name says nothing about it. A local Ollama also passes requests on to its paid cloud.
  if (local) return /[:-]cloud$/.test(model) ? undefined : { source: 'preset', facts: FREE };
  const facts = provider.catalogue.lookUp(provider, model);
  return facts && { source: 'catalogue', facts };
}

/** Where a target's facts come from. For each fact, the first layer that has it counts. */
export function layersOf(target: TargetConfig, provider: Provider | undefined): FactLayer[] {
  const listed = provider && listedFacts(provider, target.model);
  const layers: (FactLayer | undefined)[] = [
    { source: 'config', facts: statedFacts(target, provider) },
    listed && { source: 'provider', facts: listed },
    provider && lastLayer(provider, target.model),
  ];
  return layers.filter((layer) => layer !== undefined);
}

function firstOfEach<Fields extends object>(layers: (Fields | undefined)[]): Fields {
  const stated = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined);
  return Object.fromEntries(stated.reverse()) as Fields;
}

export function factsOf(target: TargetConfig, provider: Provider | undefined): ModelFacts {
  const layers = layersOf(target, provider).map(({ facts }) => facts);
  return {
    ...firstOfEach(layers),
    // It means something only beside the window that it was stated with.
    totalContext: layers.find(({ maxContext }) => maxContext !== undefined)?.totalContext,
    capabilities: firstOfEach(layers.map(({ capabilities }) => capabilities)),
    accepts: firstOfEach(layers.map(({ accepts }) => accepts)),
  };
}
