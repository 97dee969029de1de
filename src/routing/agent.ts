import type { AgentConfig, TargetConfig } from '../config/schema/agent';
import type { Config } from '../config/schema/config';
import { mergeTuning } from '../config/schema/tuning';
import { parseTargetName } from '../config/target-name';
import type { Provider } from '../providers/provider';
import type { Target } from '../providers/target';
import type { Strategy } from './strategies/strategy';

export interface Agent {
  name: string;
  config: AgentConfig;
  targets: Target[];
  /** Given through the library, in place of the one that the config names. */
  ownStrategy?: Strategy;
}

export type Providers = ReadonlyMap<string, Provider>;

/** The providers that a bare model id goes to: all that list it, else the default one. */
export function providersOffering(model: string, providers: Providers, config: Config): string[] {
  const listing = [...providers.values()].filter((provider) => provider.config.models.includes(model));
  if (listing.length > 0) return listing.map((provider) => provider.name);
  return config.default_provider === undefined ? [] : [config.default_provider];
}

function expandEntry(entry: string | TargetConfig, providers: Providers, config: Config): TargetConfig[] {
  const target = typeof entry === 'string' ? parseTargetName(entry, (name) => providers.has(name)) : entry;
  const offering = target.provider === undefined ? providersOffering(target.model, providers, config) : [];
  return offering.length === 0 ? [target] : offering.map((provider) => ({ ...target, provider }));
}

function describeMissing({ provider, model }: TargetConfig): string {
  if (provider !== undefined) return `There is no provider "${provider}". Add it under "providers".`;
  return `No provider lists "${model}". Write it as "provider/model".`;
}

export function buildAgent(name: string, agent: AgentConfig, providers: Providers, config: Config): Agent {
  const entries = agent.models.flatMap((entry) => expandEntry(entry, providers, config));
  const targets = entries.map((target): Target => {
    const { provider: providerName = '', model } = target;
    const provider = providers.get(providerName);
    return {
      id: providerName === '' ? model : `${providerName}/${model}`,
      key: `${name}:${providerName}:${model}`,
      providerName,
      model,
      provider,
      config: target,
      tuning: mergeTuning(config.governance, provider?.preset.tuning, provider?.config, agent, target),
      unavailable: provider ? provider.unavailable : describeMissing(target),
    };
  });
  // Walking backwards leaves each key with its first mention.
  const firsts = new Map(targets.toReversed().map((target) => [target.key, target]));
  return { name, config: agent, targets: targets.filter((target) => firsts.get(target.key) === target) };
}
