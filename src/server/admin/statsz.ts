import type { Target } from '../../providers/target';
import type { App } from '../app';
import { isoTime } from './describe-state';

/** The targets of every workspace, and of the models that requests have named. */
export function allTargets({ rosters }: App): Target[] {
  const agents = rosters
    .all()
    .flatMap(({ roster }) => [...roster.agents.values(), ...roster.directAgents.values()]);
  return [...new Set(agents)].flatMap((agent) => agent.targets);
}

export function describeStatistics(app: App): object {
  const { health, statistics, clock } = app.engine;
  const targets = allTargets(app).filter((target) => target.provider);
  const ids = new Set([...targets.map(({ id }) => id), ...statistics.targets.keys()]);
  const describeModel = (id: string): object => {
    const { counters, latency } = statistics.targets.get(id) ?? {};
    return {
      requests: counters?.requests ?? 0,
      errors: counters?.errors ?? 0,
      cancelled: counters?.cancelled ?? 0,
      samples: latency?.current(clock.now()).length ?? 0,
      median_latency_ms: latency?.median(clock.now()) ?? null,
      input_tokens: counters?.inputTokens ?? 0,
      output_tokens: counters?.outputTokens ?? 0,
      last_used: isoTime(counters?.lastUsed) ?? null,
    };
  };
  return {
    circuit_breakers: Object.fromEntries(targets.map((target) => [target.key, health.of(target).state])),
    models: Object.fromEntries([...ids].map((id) => [id, describeModel(id)])),
  };
}
