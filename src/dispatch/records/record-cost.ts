import { hasBudget } from '../../health/budget';
import { dayOf } from '../../health/spend';
import type { Usage } from '../../protocols/events';
import { dearestPrice } from '../../providers/dearest-price';
import { costOf, type Price } from '../../providers/price';
import type { Target } from '../../providers/target';
import { budgetWarning, targetsInUse } from '../../routing/model-warnings';
import type { Services } from '../services';

const warnedOf = new WeakSet<Target>();

/** A guess that is too high stops work early, and one that is too low costs money. */
function priceUnderBudget(target: Target, { agentSet, log }: Services): Price | undefined {
  const { provider } = target;
  if (!provider || !hasBudget(provider)) return undefined;
  const targets = targetsInUse(agentSet);
  const warning = warnedOf.has(target) ? undefined : budgetWarning(target, provider, targets);
  warnedOf.add(target);
  if (warning) log('warn', `${provider.name}: ${warning}`);
  return dearestPrice(provider, targets);
}

/** Adds an answer to the day's spend, and gives its cost when that is known. */
export function recordCost(
  services: Services,
  agent: string,
  target: Target,
  usage: Usage | undefined,
  { isRequest } = { isRequest: true },
): number | undefined {
  const { health, clock } = services;
  const now = clock.now();
  const cost = costOf(target.facts.price, usage);
  const counted = cost ?? costOf(priceUnderBudget(target, services), usage);
  health.spend.add({
    day: dayOf(now),
    agent,
    model: target.id,
    requests: isRequest ? 1 : 0,
    unpriced_requests: isRequest && counted === undefined ? 1 : 0,
    input_tokens: usage?.inputTokens ?? 0,
    output_tokens: usage?.outputTokens ?? 0,
    cached_tokens: usage?.cachedTokens ?? 0,
    cost_usd: counted ?? 0,
  });
  return cost;
}
