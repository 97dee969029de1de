import type { TargetConfig } from '../config/schema/agent';
import type { Tuning } from '../config/schema/tuning';
import type { ModelFacts } from './facts';
import type { Provider } from './provider';

/** One model at one provider, as one agent uses it. */
export interface Target {
  /** `provider/model` */
  id: string;
  /** The breaker's key, `agent:provider:model`. */
  key: string;
  providerName: string;
  model: string;
  /** Absent when nobody offers the model. */
  provider?: Provider;
  config: TargetConfig;
  tuning: Tuning;
  readonly facts: ModelFacts;
  /** Why no request can be sent to it, and the fix. */
  unavailable?: string;
}

export type UsableTarget = Target & { provider: Provider };

export function isUsable(target: Target): target is UsableTarget {
  return target.provider !== undefined && target.unavailable === undefined;
}
