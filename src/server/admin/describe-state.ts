import { VERSION } from '../../base/version';
import { formatProblem } from '../../config/checks/problem';
import type { Engine } from '../../dispatch/engine';
import type { RequestRecord } from '../../dispatch/records/request-log';
import type { Provider } from '../../providers/provider';
import type { Target } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import type { AgentSet } from '../../routing/agent-set';
import { modelWarnings, unknownModels } from '../../routing/model-warnings';
import type { App } from '../app';
import { describePlans } from '../plans/describe-plans';
import { providerAllowance, targetAllowance } from '../providers/allowance';
import { describeLease } from '../workspaces/describe';
import { lostChoiceWarnings } from '../workspaces/renamed-agents';
import { type RecentRequests, readRecentRequests, wasRefusedBy } from './conditions/recent-requests';
import { findCondition } from './conditions/target-condition';
import type {
  AgentState,
  BreakerStateName,
  ProviderState,
  ProxyState,
  RequestBrief,
  TargetState,
} from './state-types';

const SPARKLINE_SAMPLES = 16;
const SEVERITY: Record<BreakerStateName, number> = { closed: 0, half_open: 1, open: 2, force_open: 2 };

export function isoTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

function describeRequest({ id, started_at, status, reason }: RequestRecord): RequestBrief {
  return { id, at: started_at, status, reason: status >= 400 ? reason : undefined };
}

function describeTarget(
  engine: Engine,
  recent: RecentRequests,
  target: Target,
  position: number,
): TargetState {
  const { health, statistics, clock } = engine;
  const standing = health.of(target);
  const { state, available, cause, retryAt } = standing;
  const { condition, need, reason, seenAt } = findCondition(engine, target, standing);
  const hasFailed = condition !== 'ok' && seenAt !== undefined;
  const measured = statistics.targets.get(target.id);
  const lastError = measured?.counters.lastError;
  return {
    key: target.key,
    provider: target.providerName,
    model: target.model,
    available,
    state,
    condition,
    need,
    seen_at: isoTime(seenAt),
    request_id: hasFailed ? recent.failures.get(target.id) : undefined,
    position,
    // A breaker that is half open still knows why it opened, which a success has made old news.
    reason: reason ?? (available ? undefined : cause?.reason),
    kind: cause?.kind,
    retry_at: isoTime(retryAt),
    median_latency_ms: measured?.latency.median(clock.now()),
    ...targetAllowance(engine, target),
    recent_latencies_ms: measured?.latency
      .current(clock.now())
      .slice(-SPARKLINE_SAMPLES)
      .map(({ ms }) => Math.round(ms)),
    last_error: lastError && { message: lastError.message, at: new Date(lastError.at).toISOString() },
  };
}

function describeAgent(engine: Engine, recent: RecentRequests, agentSet: AgentSet, agent: Agent): AgentState {
  const { strategy, targets, condition, serving, order, favourites } = engine.router.standing(
    agentSet,
    agent,
  );
  const states = new Map(
    agent.targets.map((target, position) => [target, describeTarget(engine, recent, target, position)]),
  );
  const lastTurn = recent.turns.get(agent.name);
  const isWell = (target: Target): boolean => {
    const state = states.get(target);
    if (!state?.available || wasRefusedBy(target.id, lastTurn)) return false;
    return state.condition === 'ok' || state.condition === 'untried';
  };
  const answering = order.find(isWell);
  return {
    name: agent.name,
    description: agent.config.description,
    strategy,
    condition,
    serving: serving?.id,
    answering: answering?.id,
    is_on_fallback: answering !== undefined && !favourites.every(isWell),
    failed_request: lastTurn && lastTurn.status >= 400 ? describeRequest(lastTurn) : undefined,
    context_window: agent.targets[0]?.facts.maxContext,
    max_output: agent.targets[0]?.facts.maxOutput,
    targets: targets.flatMap((target) => states.get(target) ?? []),
  };
}

function describeProvider({ name, unavailable }: Provider, targets: TargetState[]): ProviderState {
  const worst = new Map<string, TargetState>();
  for (const target of targets.filter(({ provider }) => provider === name)) {
    const known = worst.get(target.model);
    if (!known || SEVERITY[target.state] > SEVERITY[known.state]) worst.set(target.model, target);
  }
  const models = [...worst.values()];
  const out = models.filter(({ available }) => !available);
  if (unavailable) return { name, condition: 'unavailable', reason: unavailable, models };
  if (out.length === 0) return { name, condition: 'ok', models };
  return {
    name,
    condition: out.length === models.length ? 'down' : 'degraded',
    reason: out[0]?.reason,
    models,
  };
}

/** Throws for a workspace that does not exist. */
export function describeState(app: App, workspace: string): ProxyState {
  const { url, engine, agentSets, config, store } = app;
  const { agentSet, chosen } = agentSets.of(workspace);
  const recent = readRecentRequests(engine.requests);
  const agents = [...agentSet.agents.values()].map((agent) => describeAgent(engine, recent, agentSet, agent));
  const direct = [...agentSet.directAgents.values()].map((agent) =>
    describeAgent(engine, recent, agentSet, agent),
  );
  const activeName = agentSet.activeAgent(chosen)?.name;
  const active = agents.find(({ name }) => name === activeName);
  const targets = [...agents, ...direct].flatMap((agent) => agent.targets);
  const { version = 1, lease } = store.workspaces.known.get(workspace) ?? {};
  const { secretNames, ...status } = config.status;
  const ofAgents = [
    ...modelWarnings(agentSet, engine.clock.now()),
    ...lostChoiceWarnings(chosen, activeName),
  ];
  const problems = [...status.problems, ...ofAgents];
  const warnings = [...status.warnings, ...ofAgents.map((problem) => formatProblem(status.path, problem))];
  return {
    version: VERSION,
    url,
    active_agent: activeName,
    aliases: Object.keys(agentSet.config.aliases),
    workspace: {
      name: workspace,
      version,
      lock: lease && lease.expiresAt > engine.clock.now() ? describeLease(lease) : undefined,
    },
    agents,
    providers: [...agentSet.providers.values()].map((provider) => {
      const state = describeProvider(provider, targets);
      return { ...state, ...providerAllowance(engine, provider, state.models) };
    }),
    plans: describePlans(app, active),
    clients: [...recent.clients].map(([name, record]) => ({
      name,
      ...describeRequest(record),
      turned_away: record.turned_away,
    })),
    config: {
      ...status,
      problems,
      warnings,
      secret_names: secretNames,
      implied_agent: config.current.hasImpliedAgent,
    },
    unknown_models: unknownModels(agentSet),
    store_problem: store.problem,
  };
}

/** Each agent's targets as they are listed, where the state has them in the order that they would be tried. */
export function describeHealth(
  engine: Engine,
  agentSet: AgentSet,
): { agents: Record<string, TargetState[]> } {
  const agents = [...agentSet.agents.values()];
  const recent = readRecentRequests(engine.requests);
  const entries = agents.map(({ name, targets }) => [
    name,
    targets.map((target, position) => describeTarget(engine, recent, target, position)),
  ]);
  return { agents: Object.fromEntries(entries) };
}
