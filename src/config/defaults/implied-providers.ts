// Providers that the agents use without an entry under "providers".

import { findPreset, isPresetName, NENYA_NAMES, PRESETS } from '../presets';
import type { ModelEntry } from '../schema/agent';
import type { Config } from '../schema/config';
import { providerSchema } from '../schema/provider';
import { compilePattern } from '../values/pattern';
import type { LookUp } from '../values/references';
import { parseTargetName } from '../values/target-name';
import { providersInEnvironment } from './environment-providers';
import { keyFromEnvironment } from './preset-defaults';

function entriesOf(config: Config): ModelEntry[] {
  const listed = new Set(Object.values(config.providers).flatMap(({ models }) => models));
  // "openai/gpt-oss-120b" is also a model's whole id at other providers.
  const read = (name: string): ModelEntry =>
    parseTargetName(
      name,
      (provider) =>
        provider in config.providers ||
        (PRESETS.has(provider) && isPresetName(provider) && !listed.has(name)),
    );
  return Object.values(config.agents).flatMap(({ models }) =>
    models.map((entry) => (typeof entry === 'string' ? read(entry) : entry)),
  );
}

/** The presets that could supply an entry which names no provider. */
function suppliersOf({ model, provider_rgx }: ModelEntry, config: Config, lookUp: LookUp): string[] {
  if (provider_rgx !== undefined) {
    const exactName = /^\^([\w-]+)\$$/.exec(provider_rgx)?.[1];
    if (exactName !== undefined) return [exactName];
    const hasKey = (name: string): boolean => {
      const preset = findPreset(name);
      return preset !== undefined && !preset.signIn && keyFromEnvironment(preset, lookUp) !== undefined;
    };
    return [...PRESETS.keys(), ...NENYA_NAMES.keys()].filter(
      (name) => compilePattern(provider_rgx).test(name) && hasKey(name),
    );
  }
  if (config.default_provider !== undefined) return [];
  const makers = [...PRESETS].filter(([, { ownModels }]) => model !== undefined && ownModels?.test(model));
  return makers.length > 0
    ? makers.map(([name]) => name)
    : providersInEnvironment(lookUp).map(({ name }) => name);
}

/**
 * Adds each preset that a target names. `isOpenEnded` also adds those that could supply bare ids and selectors:
 * that is for a config which counts on built-in providers, since any other may be meant to keep prompts at home.
 */
export function addImpliedProviders(config: Config, lookUp: LookUp, isOpenEnded: boolean): void {
  const inEnvironment = new Map(providersInEnvironment(lookUp).map(({ name, settings }) => [name, settings]));
  const names = entriesOf(config).flatMap(
    (entry) => entry.provider ?? (isOpenEnded ? suppliersOf(entry, config, lookUp) : []),
  );
  for (const name of [...names, config.default_provider ?? '']) {
    const preset = findPreset(name);
    const isDeclared = Object.keys(config.providers).some(
      (declared) => declared.toLowerCase() === name.toLowerCase(),
    );
    if (preset?.baseUrl && !isDeclared)
      config.providers[name] = providerSchema.parse(inEnvironment.get(name) ?? {});
  }
}
