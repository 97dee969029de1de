import type { TargetConfig } from '../config/schema/agent';
import type { Tuning } from '../config/schema/tuning';
import { factsOf, type ModelFacts } from './facts';
import type { Provider } from './provider';

function describeMissing({ provider, model }: TargetConfig): string {
  if (provider !== undefined) return `There is no provider "${provider}". Add it under "providers".`;
  return `No provider lists "${model}". Write it as "provider/model", or in an object add "provider".`;
}

/** One model at one provider, as one agent uses it. */
export class Target {
  /** `provider/model` */
  readonly id: string;
  /** The breaker's key, `agent:provider:model`. */
  readonly key: string;
  readonly providerName: string;
  readonly model: string;
  /** Absent when nobody offers the model. */
  readonly provider?: Provider;
  readonly config: TargetConfig;
  readonly tuning: Tuning;
  /** Why no request can be sent to it, and the fix. */
  readonly unavailable?: string;
  private readonly agentName: string;
  private knownFacts?: ModelFacts;

  constructor(agentName: string, config: TargetConfig, provider: Provider | undefined, tuning: Tuning) {
    const { provider: providerName = '', model } = config;
    this.id = providerName === '' ? model : `${providerName}/${model}`;
    this.key = `${agentName}:${providerName}:${model}`;
    this.providerName = providerName;
    this.model = model;
    this.provider = provider;
    this.config = config;
    this.tuning = tuning;
    this.unavailable = provider ? provider.unavailable : describeMissing(config);
    this.agentName = agentName;
  }

  /** Found on first use, so that start-up does not wait for the catalogue. */
  get facts(): ModelFacts {
    this.knownFacts ??= factsOf(this.config, this.provider);
    return this.knownFacts;
  }

  withTuning(changes: Partial<Tuning>): Target {
    return new Target(this.agentName, this.config, this.provider, { ...this.tuning, ...changes });
  }

  withProtocol(protocol: TargetConfig['protocol']): Target {
    return new Target(this.agentName, { ...this.config, protocol }, this.provider, this.tuning);
  }

  withWeight(weight: TargetConfig['weight']): Target {
    return new Target(this.agentName, { ...this.config, weight }, this.provider, this.tuning);
  }
}

export type UsableTarget = Target & { provider: Provider };

export function isUsable(target: Target): target is UsableTarget {
  return target.provider !== undefined && target.unavailable === undefined;
}
