// The parts of the proxy's state that tell what a target can take, what it has cost and what is left.
import type { Engine } from '../../dispatch/engine';
import { scarcest } from '../../health/quotas';
import type { Provider } from '../../providers/provider';
import type { Target } from '../../providers/target';
import type { ProviderState, Quota, TargetState } from '../admin/state-types';

function leftOf(limit: number | undefined, spent: number): Quota | undefined {
  return limit === undefined ? undefined : { unit: 'usd', remaining: Math.max(0, limit - spent), limit };
}

function budgetsLeft({ health, clock }: Engine, { name, config }: Provider): (Quota | undefined)[] {
  return [
    leftOf(config.daily_budget_usd, health.spend.today(name, clock.now())),
    leftOf(config.monthly_budget_usd, health.spend.thisMonth(name, clock.now())),
  ];
}

export function targetAllowance(engine: Engine, { id, facts, provider }: Target): Partial<TargetState> {
  const { health, clock } = engine;
  const budgets = provider ? budgetsLeft(engine, provider) : [];
  return {
    context_window: facts.maxContext,
    max_output: facts.maxOutput,
    capabilities: facts.capabilities,
    quota: scarcest([health.quotas.of(id, clock.now()), ...budgets]),
    cost_today_usd: facts.price && health.spend.knownToday(id, clock.now()),
  };
}

export function providerAllowance(
  engine: Engine,
  provider: Provider,
  models: TargetState[],
): Partial<ProviderState> {
  const spent = engine.health.spend.knownToday(provider.name, engine.clock.now());
  const isPriced = spent !== 0 || models.some((model) => model.cost_today_usd !== undefined);
  return {
    quota: scarcest([...models.map(({ quota }) => quota), ...budgetsLeft(engine, provider)]),
    cost_today_usd: isPriced ? spent : undefined,
  };
}
