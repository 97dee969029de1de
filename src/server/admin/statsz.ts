import { HOUR } from '../../base/clock';
import type { Engine } from '../../dispatch/engine';
import { dayOf, type Spend } from '../../health/spend';
import type { Target } from '../../providers/target';
import type { AgentSet } from '../../routing/agent-set';
import type { App } from '../app';
import { isoTime } from './describe-agent';
import type { DailySpend, ModelStats, Stats } from './statsz-types';

const SHOWN_DAYS = 62;

/** Those of its agents, and of the models that requests have named. */
export function targetsOf({ agents, directAgents }: AgentSet): Target[] {
  return [...agents.values(), ...directAgents.values()].flatMap((agent) => agent.targets);
}

/** The targets of every workspace. */
export function allTargets({ agentSets }: App): Target[] {
  return [...new Set(agentSets.all().flatMap(({ agentSet }) => targetsOf(agentSet)))];
}

function describeModel({ statistics, clock }: Engine, id: string): ModelStats {
  const { counters, latency } = statistics.targets.get(id) ?? {};
  const { requests = 0, errors = 0, cancelled = 0 } = counters ?? {};
  const inFlight = statistics.recent.inFlight(id);
  // An attempt that was in flight at a reset can end as an error without having been counted as a request.
  const decided = Math.max(requests - cancelled - inFlight, errors);
  return {
    requests,
    errors,
    cancelled,
    in_flight: inFlight,
    success_rate: decided === 0 ? null : (decided - errors) / decided,
    error_rate: decided === 0 ? null : errors / decided,
    samples: latency?.current(clock.now()).length ?? 0,
    median_latency_ms: latency?.median(clock.now()) ?? null,
    input_tokens: counters?.inputTokens ?? 0,
    output_tokens: counters?.outputTokens ?? 0,
    cost_usd: counters?.costUsd ?? null,
    last_used: isoTime(counters?.lastUsed) ?? null,
  };
}

function recentSpend({ rows }: Spend, now: number): DailySpend[] {
  const since = dayOf(now - SHOWN_DAYS * 24 * HOUR);
  return [...rows.values()]
    .filter(({ day }) => day > since)
    .sort((one, other) => other.day.localeCompare(one.day))
    .map((row) => ({ ...row, cost_usd: row.unpriced_requests === row.requests ? null : row.cost_usd }));
}

export function describeStatistics(engine: Engine, known: Target[]): Stats {
  const { health, statistics } = engine;
  const targets = known.filter((target) => target.provider);
  const ids = new Set([...targets.map(({ id }) => id), ...statistics.targets.keys()]);
  return {
    circuit_breakers: Object.fromEntries(targets.map((target) => [target.key, health.of(target).state])),
    models: Object.fromEntries([...ids].map((id) => [id, describeModel(engine, id)])),
    spend: recentSpend(health.spend, engine.clock.now()),
  };
}
