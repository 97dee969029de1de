import type { Features } from '../routing/feature-types';
import type { TargetState } from '../server/admin/state-types';
import type { Stats } from '../server/admin/statsz-types';
import type { ChatModel } from './chat-types';
import type { RuleCondition, TargetEntry } from './config-types';
import type { ProviderError } from './errors';

export interface TargetInfo {
  /** `provider/model` */
  id: string;
  provider: string;
  model: string;
  weight: number;
  tags: string[];
  description?: string;
}

export interface Rule {
  /** What `removeRule` knows it by. */
  name?: string;
  /** Higher goes first. Default 0. */
  priority?: number;
  /** A function that throws does not match. Default: every request matches. */
  when?: RuleCondition | ((features: Features) => boolean);
  /** One of the agent's targets, or `tag:NAME`. */
  use: string;
}

/** Targets or their ids, best first. The others follow as listed. */
export type Selection = TargetInfo | string | readonly (TargetInfo | string)[] | undefined;

export interface CustomStrategy {
  /** Is given the targets that are up. If it throws, or outlasts `router_timeout_ms`, they go as listed. */
  select(targets: TargetInfo[], features: Features): Selection | Promise<Selection>;
  /** These hear of each attempt once its request has ended. */
  onSuccess?(target: TargetInfo, details: { latencyMs: number }): void;
  onError?(target: TargetInfo, error: ProviderError): void;
}

export interface RouterOptions {
  /** An agent uses one by giving its name as `strategy`. A function stands for `{ select }`. */
  strategies?: Record<string, CustomStrategy | CustomStrategy['select']>;
}

/** A change applies from the next request, also to the chat models that were made before it. */
export interface Router {
  /** Takes whatever a request's `model` can be: an agent, an alias, `provider/model`, or by default `auto`. */
  agent(name?: string): ChatModel;
  agents(): string[];
  targets(agent: string): TargetInfo[];
  /** Highest priority first. */
  rules(agent: string): Rule[];
  setModels(agent: string, models: readonly TargetEntry[]): void;
  setWeight(agent: string, target: string, weight: number): void;
  /** Replaces any rule of the same name. A `fallback` agent becomes a `rules` agent. */
  addRule(agent: string, rule: Rule): void;
  /** Whether there was such a rule. */
  removeRule(agent: string, name: string): boolean;
  /** As `GET /admin/health`. */
  health(): { agents: Record<string, TargetState[]> };
  /** As `GET /statsz`. */
  stats(): Stats;
  /** Of one `provider/model`, or of all. */
  resetStats(target?: string): void;
  /** Cancels what is in flight and closes the connections. It may be called again. */
  close(): Promise<void>;
}
