// Facts about models from the bundled catalogue and the one saved in the home. It never goes to the network.
import { BoundedMap } from '../../base/bounded-map';
import { NO_PRESET } from '../../config/presets';
import { MODEL_MAKERS } from '../../config/presets/model-makers';
import type { Preset } from '../../config/presets/preset';
import type { ModelFacts } from '../facts';
import type { Price } from '../price';
import type { CatalogueFile, Entry, ProviderEntries } from './entry';
import { acceptsOf, describedBy, PROTOCOL_BY_PACKAGE, priceOf } from './entry-facts';
import { modelKey } from './model-key';

/** The provider whose model is looked up. */
interface Host {
  name: string;
  baseUrl: string;
  preset: Preset;
}

interface Found {
  entry: Entry;
  speaksMessages: boolean;
}

const MAX_REMEMBERED = 5000;
const MAKER_IDS = Object.values(MODEL_MAKERS).flatMap(({ ownModels, catalogueIds = [] }) =>
  ownModels ? catalogueIds : [],
);
const indexes = new WeakMap<ProviderEntries, Map<string, Entry>>();

/** It is read on first use, which most commands never come to. */
export function bundledCatalogue(): CatalogueFile {
  const { $about, ...providers } = require('./bundled-catalogue.json');
  return { ...$about, providers };
}

function entryIn(provider: ProviderEntries, model: string): Entry | undefined {
  if (Object.hasOwn(provider.models, model)) return provider.models[model];
  let index = indexes.get(provider);
  if (!index) {
    // Of the ids that share a key, the shortest is the model's plain name.
    const longestFirst = Object.entries(provider.models).sort(([a], [b]) => b.length - a.length);
    index = new Map(longestFirst.map(([id, entry]) => [modelKey(id), entry]));
    indexes.set(provider, index);
  }
  return index.get(modelKey(model));
}

function withoutVersion(url: string): string {
  return url.replace(/(\/v1)?\/*$/, '');
}

export class Catalogue {
  private readonly saved?: CatalogueFile;
  private readonly remembered = new BoundedMap<string, ModelFacts | undefined>(MAX_REMEMBERED);
  private loaded?: CatalogueFile[];

  constructor(saved?: CatalogueFile) {
    this.saved = saved;
  }

  /** Oldest first. An upgrade of Turnout may bring a newer one than was saved. */
  get files(): CatalogueFile[] {
    this.loaded ??= [bundledCatalogue(), this.saved ?? []]
      .flat()
      .sort((a, b) => a.date.localeCompare(b.date));
    return this.loaded;
  }

  lookUp(host: Host, model: string): ModelFacts | undefined {
    const key = `${host.name} ${host.preset.displayName} ${host.baseUrl} ${model}`;
    if (!this.remembered.has(key)) this.remembered.set(key, this.read(host, model));
    return this.remembered.get(key);
  }

  /** Of the models that the provider still offers. */
  pricesAt(host: Host): Price[] {
    const ids = this.idsOf(host);
    const providers = this.files.flatMap((file) => ids.flatMap((id) => file.providers[id] ?? []));
    const entries = providers.flatMap(({ models }) => Object.values(models));
    return entries.flatMap((entry) => (entry.status === 'deprecated' ? [] : (priceOf(entry) ?? [])));
  }

  /** A provider with no preset is found by its address, or else by its name. */
  private idsOf({ name, baseUrl, preset }: Host): string[] {
    if (preset !== NO_PRESET) return preset.catalogueIds ?? [];
    const providers = this.files.flatMap((file) => Object.entries(file.providers));
    const atAddress = providers.filter(
      ([, { api }]) => api && withoutVersion(api) === withoutVersion(baseUrl),
    );
    return [...atAddress, ...providers.filter(([id]) => id === name)].map(([id]) => id);
  }

  private find(providerIds: string[], model: string): Found | undefined {
    for (const id of providerIds) {
      let found: Found | undefined;
      for (const { providers } of this.files) {
        const provider = providers[id];
        const entry = provider && entryIn(provider, model);
        if (!entry) continue;
        const speaksMessages =
          id === 'anthropic' || PROTOCOL_BY_PACKAGE.get(entry.provider?.npm ?? provider.npm) === 'anthropic';
        const older = found?.entry.assumed_from ? undefined : found?.entry;
        found = { entry: { ...older, ...entry }, speaksMessages };
      }
      if (found) return found;
    }
    return undefined;
  }

  private read(host: Host, model: string): ModelFacts | undefined {
    const own = this.find(this.idsOf(host), model);
    const makers = this.find(MAKER_IDS, model);
    // A closed model has the same rules wherever it is sold. An open one has those of the server that runs it.
    const inherited = makers?.entry.open_weights ? undefined : makers;
    // An address of the user's own is mostly a gateway to the model's maker. Other hosts set their own prices.
    const isGateway = host.preset === NO_PRESET;
    const described = own ?? (isGateway ? makers : inherited);
    if (!described) return undefined;
    const speaksMessages = own?.speaksMessages || inherited?.speaksMessages || false;
    const protocol = PROTOCOL_BY_PACKAGE.get(own?.entry.provider?.npm);
    const facts = describedBy(described.entry);
    return {
      ...facts,
      // Hosts differ in this. Only Messages needs a figure before one is refused.
      maxOutput: own || speaksMessages ? facts.maxOutput : undefined,
      price: own || isGateway ? priceOf(described.entry) : undefined,
      isDeprecated: own?.entry.status === 'deprecated' || undefined,
      accepts: acceptsOf({ ...inherited?.entry, ...own?.entry }, speaksMessages),
      protocols: protocol && host.preset.protocols.includes(protocol) ? [protocol] : undefined,
    };
  }
}

/** For a program with no home. */
export const BUNDLED_ONLY = new Catalogue();
