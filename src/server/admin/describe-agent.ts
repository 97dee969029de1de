import type { Engine } from '../../dispatch/engine';
import type { RequestRecord } from '../../dispatch/records/request-log';
import type { Target } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import type { AgentSet } from '../../routing/agent-set';
import { targetAllowance } from '../providers/allowance';
import { failedAsRefused, type RecentRequests, wasRefusedBy } from './conditions/recent-requests';
import { findCondition } from './conditions/target-condition';
import type { AgentState, RequestBrief, TargetState } from './state-types';

const SPARKLINE_SAMPLES = 16;

export function isoTime(ms: number | undefined): string | undefined {
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

export function describeRequest({ id, started_at, status, reason }: RequestRecord): RequestBrief {
  return { id, at: started_at, status, reason: status >= 400 ? reason : undefined };
}

export function describeTarget(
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

export function describeAgent(
  engine: Engine,
  recent: RecentRequests,
  agentSet: AgentSet,
  agent: Agent,
): AgentState {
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
    const wasStoodInFor = lastTurn?.status === 200 && wasRefusedBy(target.id, lastTurn);
    if (!state?.available || wasStoodInFor) return false;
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
    failed_request: lastTurn && failedAsRefused(agent, lastTurn) ? describeRequest(lastTurn) : undefined,
    context_window: agent.targets[0]?.facts.maxContext,
    max_output: agent.targets[0]?.facts.maxOutput,
    targets: targets.flatMap((target) => states.get(target) ?? []),
  };
}
