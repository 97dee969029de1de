import type { AgentConfig, ModelEntry, TargetConfig } from '../config/schema/agent';
import type { Config } from '../config/schema/config';
import { mergeTuning } from '../config/schema/tuning';
import { parseTargetName } from '../config/target-name';
import { factsOf, type ModelFacts } from '../providers/facts';
import type { Provider } from '../providers/provider';
import { isUsable, type Target } from '../providers/target';
import { expandEntry, type Providers, sourcesOf } from './selectors';
import type { Strategy } from './strategies/strategy';

export interface Agent {
  name: string;
  config: AgentConfig;
  targets: Target[];
  /** The providers whose lists of models decide which target comes first. */
  selectsFrom: Provider[];
  /** Given through the library, in place of the one that the config names. */
  ownStrategy?: Strategy;
}

function describeMissing({ provider, model }: TargetConfig): string {
  if (provider !== undefined) return `There is no provider "${provider}". Add it under "providers".`;
  return `No provider lists "${model}". Write it as "provider/model".`;
}

export function buildAgent(name: string, agent: AgentConfig, providers: Providers, config: Config): Agent {
  const buildTarget = (target: TargetConfig): Target => {
    const { provider: providerName = '', model } = target;
    const provider = providers.get(providerName);
    let facts: ModelFacts | undefined;
    return {
      id: providerName === '' ? model : `${providerName}/${model}`,
      key: `${name}:${providerName}:${model}`,
      providerName,
      model,
      provider,
      config: target,
      tuning: mergeTuning(config.governance, provider?.preset.tuning, provider?.config, agent, target),
      // Found on first use, so that start-up does not wait for the catalogue.
      get facts(): ModelFacts {
        facts ??= factsOf(target, provider);
        return facts;
      },
      unavailable: provider ? provider.unavailable : describeMissing(target),
    };
  };
  const entries = agent.models.map(
    (entry): ModelEntry =>
      typeof entry === 'string' ? parseTargetName(entry, (provider) => providers.has(provider)) : entry,
  );
  const targets = entries.flatMap((entry) => expandEntry(entry, providers, config)).map(buildTarget);
  // Walking backwards leaves each key with its first mention.
  const firsts = new Map(targets.toReversed().map((target) => [target.key, target]));
  const deciding = targets.some(isUsable) ? entries.slice(0, 1) : entries;
  return {
    name,
    config: agent,
    targets: targets.filter((target) => firsts.get(target.key) === target),
    selectsFrom: [...new Set(deciding.flatMap((entry) => sourcesOf(entry, providers)))],
  };
}
