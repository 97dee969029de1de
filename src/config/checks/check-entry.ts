import type { JsonPath } from '../../base/json/value';
import { suggestNearest } from '../../base/nearest';
import { findPreset } from '../presets';
import type { ModelEntry } from '../schema/agent';
import type { Config } from '../schema/config';
import { compilePattern } from '../values/pattern';
import { AUTO_MODEL, parseTargetName } from '../values/target-name';
import { type ConfigProblem, configError, configWarning } from './problem';

function hasKnownHost(model: string, config: Config): boolean {
  const offers = ([name, provider]: [string, Config['providers'][string]]): boolean =>
    provider.models.includes(model) || findPreset(provider.preset ?? name)?.ownModels?.test(model) === true;
  return config.default_provider !== undefined || Object.entries(config.providers).some(offers);
}

function howToNameProvider(name: string, providers: string[]): string {
  // Only a plain string is split at its slash, so an object may hold what was meant as "provider/model".
  const { provider, model } = parseTargetName(name, (candidate) => providers.includes(candidate));
  if (provider !== undefined) return `In an object, write "provider": "${provider}", "model": "${model}".`;
  const hint = name.includes('/') ? suggestNearest(name.split('/')[0] ?? '', providers) : '';
  return `Write "provider/model" with a name under "providers".${hint}`;
}

/** Only a warning, since a workspace may add the agent, or a provider's own list the model. */
export function* checkAlias(pattern: string, name: string, config: Config): Generator<ConfigProblem> {
  const agents = [AUTO_MODEL, ...Object.keys(config.agents)];
  const { provider } = parseTargetName(name, (candidate) => Object.hasOwn(config.providers, candidate));
  if (agents.includes(name) || provider !== undefined || hasKnownHost(name, config)) return;
  const fault = `"${name}" is not an agent or a known model. Name an agent, or write "provider/model".`;
  yield configWarning(['aliases', pattern], fault + suggestNearest(name, agents));
}

/** Checks one entry of an agent's `models`, as far as that can be done without asking the providers. */
export function* checkEntry(
  path: JsonPath,
  written: string | ModelEntry,
  config: Config,
): Generator<ConfigProblem> {
  const providers = Object.keys(config.providers);
  const isProvider = (name: string): boolean => providers.includes(name);
  const entry = typeof written === 'string' ? parseTargetName(written, isProvider) : written;
  const { provider, model, provider_rgx, model_rgx } = entry;
  if ((provider ?? model ?? provider_rgx ?? model_rgx) === undefined) {
    yield configError(path, 'This names no model. Add "model", "provider", "model_rgx" or "provider_rgx".');
  } else if (model !== undefined && model_rgx !== undefined) {
    yield configError([...path, 'model_rgx'], '"model" already names one model. Keep one of the two.');
  } else if (provider !== undefined && !isProvider(provider)) {
    const cause = `There is no provider "${provider}", so this target is unavailable.`;
    yield configWarning(path, cause + suggestNearest(provider, providers));
  } else if (provider_rgx !== undefined) {
    if (providers.some((name) => compilePattern(provider_rgx).test(name))) return;
    yield configWarning(
      [...path, 'provider_rgx'],
      'This matches no name under "providers", so it selects nothing.',
    );
  } else if (provider === undefined && model !== undefined && !hasKnownHost(model, config)) {
    const fix = howToNameProvider(model, providers);
    yield configWarning(path, `"${model}" is unavailable unless a provider's own list has it. ${fix}`);
  }
}
