import type { AgentConfig, ModelEntry, TargetConfig } from '../config/schema/agent';
import type { Config } from '../config/schema/config';
import { mergeTuning } from '../config/schema/tuning';
import { parseTargetName } from '../config/values/target-name';
import type { Provider } from '../providers/provider';
import { isUsable, Target } from '../providers/target';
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

export function buildAgent(name: string, agent: AgentConfig, providers: Providers, config: Config): Agent {
  const buildTarget = (target: TargetConfig): Target => {
    const provider = providers.get(target.provider ?? '');
    const tuning = mergeTuning(config.governance, provider?.preset.tuning, provider?.config, agent, target);
    return new Target(name, target, provider, tuning);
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
