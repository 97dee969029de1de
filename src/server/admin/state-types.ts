// What the admin API says about a running proxy. The webview imports this file, so it imports only its like.
import type { PlanState } from '../plans/types';
import type { LockBody } from '../workspaces/types';

export type BreakerStateName = 'closed' | 'open' | 'half_open' | 'force_open';

/** What was last seen of a model. Only a success clears a failure, however much time passes. */
export type Condition = 'untried' | 'ok' | 'failing' | 'limited' | 'needs_you' | 'paused';

/** What the user could mend. `provider`: the config has none for this model. */
export type Need = 'key' | 'login' | 'credit' | 'budget' | 'model' | 'address' | 'provider';

/** A request in the log, in brief. */
export interface RequestBrief {
  id: string;
  /** ISO time. */
  at: string;
  status: number;
  /** Why it failed. */
  reason?: string;
}

export interface ClientState extends RequestBrief {
  name: string;
  /** The error's code, when Turnout itself refused that request. */
  turned_away?: string;
}

/** What is left of the scarcest allowance: a limit that the provider reported, or a budget in the config. */
export interface Quota {
  unit: 'requests' | 'tokens' | 'usd';
  remaining: number;
  limit?: number;
}

export interface TargetState {
  /** The breaker's key, `agent:provider:model`. */
  key: string;
  provider: string;
  model: string;
  /** Whether a request would be sent to it now. False when open, and when it lacks a key or a provider. */
  available: boolean;
  state: BreakerStateName;
  /** Absent, like the next four, from a proxy of release 0.1.0. */
  condition?: Condition;
  need?: Need;
  /** ISO time at which its condition was seen. */
  seen_at?: string;
  /** The request that showed its failure, while the log holds it. */
  request_id?: string;
  /** Its place among the agent's targets as listed, counted from 0. */
  position?: number;
  /** Why it is not available, or what is wrong with it. May quote a provider. */
  reason?: string;
  /** The kind of failure behind `reason`, such as `auth`, `quota`, `not_found`, `rate_limit` or `manual`. */
  kind?: string;
  /** ISO time at which the cooldown ends. */
  retry_at?: string;
  median_latency_ms?: number;
  /** The newest few times to first token, oldest first. */
  recent_latencies_ms?: number[];
  /** In tokens. */
  context_window?: number;
  max_output?: number;
  /** An absent one is unknown. */
  capabilities?: { tool_calls?: boolean; vision?: boolean; reasoning?: boolean };
  quota?: Quota;
  /** Of this model at this provider, across agents. Absent when its price or all its usage is unknown. */
  cost_today_usd?: number;
  last_error?: { message: string; at: string };
}

export interface AgentState {
  name: string;
  description?: string;
  strategy: string;
  /** `fallback`: a target that the agent would rather use is out, and `serving` answers in its place. */
  condition: 'ok' | 'fallback' | 'down';
  /** `provider/model` of the first available target. */
  serving?: string;
  /** `provider/model` of the first target that it would try and that is not known to be in trouble. */
  answering?: string;
  /** Whether `answering` stands in for a target that the agent would rather use. */
  is_on_fallback?: boolean;
  /** Set when its newest request failed for a reason that no target's condition shows. */
  failed_request?: RequestBrief;
  /** The limits of its first listed target, where known. Connected assistants are told these. */
  context_window?: number;
  max_output?: number;
  targets: TargetState[];
}

export interface ProviderState {
  name: string;
  /** `degraded`: some of its targets are out. `unavailable`: it is not set up, and `reason` says how. */
  condition: 'ok' | 'degraded' | 'down' | 'unavailable';
  reason?: string;
  quota?: Quota;
  /** Absent when none of its models has a known price. */
  cost_today_usd?: number;
  /** One row per model in use, showing the worst of its breakers across agents. */
  models: TargetState[];
}

export interface ProblemState {
  severity: 'error' | 'warning';
  path: readonly (string | number)[];
  message: string;
  /** Both count from 1. */
  line?: number;
  column?: number;
}

export interface ProxyState {
  version: string;
  /** The origin, without `/v1`. */
  url: string;
  active_agent?: string;
  workspace: { name: string; version: number; lock?: LockBody };
  /** The patterns of the config's `aliases`. */
  aliases?: string[];
  agents: AgentState[];
  providers: ProviderState[];
  /** The plans that Turnout has heard of: one that ran out, or one whose requests it has passed on. */
  plans?: PlanState[];
  /** The newest request of each assistant or other client, among those in the log. */
  clients?: ClientState[];
  config: {
    path: string;
    /** True while the simulated providers stand in for a config. */
    demo: boolean;
    /** True while the providers found on this machine stand in for a config. */
    detected?: boolean;
    /** True while the file has no agent, and one made from its providers stands in. */
    implied_agent?: boolean;
    /** Set while the file is broken and the last good config is in use. */
    errors: string[];
    warnings: string[];
    problems: ProblemState[];
    /** The editor's secrets that the file refers to. */
    secret_names: string[];
  };
  /** The targets that a newer catalogue may describe. */
  unknown_models?: string[];
  /** Set while the store can't be read or saved. */
  store_problem?: string;
}
