// Turns an entry of an agent's `models` into the targets that it stands for.

import type { ModelEntry, TargetConfig } from '../config/schema/agent';
import type { Config } from '../config/schema/config';
import type { Capability } from '../config/schema/facts';
import { isForChat } from '../config/values/model-kind';
import { compilePattern } from '../config/values/pattern';
import { factsOf } from '../providers/facts';
import { modelsOf, type Provider } from '../providers/provider';

export type Providers = ReadonlyMap<string, Provider>;

function lists({ config, listing }: Provider, model: string): boolean {
  // Ollama lists "qwen3:latest" and answers to "qwen3".
  return config.models.includes(model) || [model, `${model}:latest`].some((id) => listing?.has(id));
}

/** A maker lists "claude-sonnet-4-5-20250929", and answers to it without the date too. */
function mayOfferOwn({ preset, listing }: Provider, model: string): boolean {
  if (!preset.ownModels?.test(model)) return false;
  return !listing || [...listing.keys()].some((id) => id.replace(/-\d{8}$/, '') === model);
}

/** Whether its list or its config has the model, under this name or one that it also answers to. */
export function mayOffer(provider: Provider, model: string): boolean {
  return lists(provider, model) || mayOfferOwn(provider, model);
}

/** The providers that a bare model id goes to: all that list it, else the default one, else its maker. */
export function providersOffering(model: string, providers: Providers, config: Config): string[] {
  const all = [...providers.values()];
  const listing = all.filter((provider) => lists(provider, model));
  if (listing.length === 0 && config.default_provider !== undefined) return [config.default_provider];
  const makers = all.filter((provider) => mayOfferOwn(provider, model));
  return (listing.length > 0 ? listing : makers).map((provider) => provider.name);
}

function selectProviders({ provider, provider_rgx }: ModelEntry, providers: Providers): Provider[] {
  const pattern = compilePattern(provider_rgx ?? '');
  return [...providers.values()].filter(({ name }) => (provider ?? name) === name && pattern.test(name));
}

function selectModels(entry: ModelEntry, providers: Provider[]): TargetConfig[] {
  const pattern = compilePattern(entry.model_rgx ?? '');
  const matches = providers.flatMap((provider) =>
    modelsOf(provider)
      .filter((model) => pattern.test(model))
      .map((model) => ({ ...entry, provider: provider.name, model })),
  );
  // "flash" also matches speech and image models, which are meant only when nothing else matches.
  const forChat = matches.filter(({ model }) => isForChat(model));
  return forChat.length > 0 ? forChat : matches;
}

function selectHosts(entry: TargetConfig, providers: Providers, config: Config): string[] {
  if (entry.provider_rgx === undefined) return providersOffering(entry.model, providers, config);
  const mayHost = (provider: Provider): boolean => !provider.listing || lists(provider, entry.model);
  return selectProviders(entry, providers)
    .filter(mayHost)
    .map((provider) => provider.name);
}

/** The providers whose own lists could change what the entry stands for. */
export function sourcesOf(entry: ModelEntry, providers: Providers): Provider[] {
  const { provider, model } = entry;
  if (provider !== undefined && model !== undefined) return [];
  const candidates = selectProviders(entry, providers);
  return candidates.some(({ config }) => model !== undefined && config.models.includes(model))
    ? []
    : candidates;
}

/** A named model that nobody offers stays, with no provider, so that the user sees it. */
function expandNamed(target: TargetConfig, providers: Providers, config: Config): TargetConfig[] {
  const hosts = target.provider === undefined ? selectHosts(target, providers, config) : [];
  return hosts.length === 0 ? [target] : hosts.map((provider) => ({ ...target, provider }));
}

export function expandEntry(entry: ModelEntry, providers: Providers, config: Config): TargetConfig[] {
  const { model, required_capabilities: required = [] } = entry;
  const targets =
    model === undefined
      ? selectModels(entry, selectProviders(entry, providers))
      : expandNamed({ ...entry, model }, providers, config);
  const lacks = (target: TargetConfig, name: Capability): boolean =>
    factsOf(target, providers.get(target.provider ?? '')).capabilities[name] === false;
  return targets.filter((target) => !required.some((name) => lacks(target, name)));
}
