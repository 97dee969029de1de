import { hasBudget } from '../../health/budget';
import { dayOf } from '../../health/spend';
import type { Usage } from '../../protocols/events';
import { dearestPrice } from '../../providers/dearest-price';
import { costOf, type Price } from '../../providers/price';
import type { Target } from '../../providers/target';
import type { AgentSet } from '../../routing/agent-set';
import { targetsInUse } from '../../routing/model-warnings';
import type { Services } from '../services';

/** A guess that is too high stops work early, and one that is too low costs money. */
function priceUnderBudget({ provider }: Target, agentSet: AgentSet): Price | undefined {
  return provider && hasBudget(provider) ? dearestPrice(provider, targetsInUse(agentSet)) : undefined;
}

/** Adds an answer to the day's spend, and gives its cost when that is known. */
export function recordCost(
  { health, clock, agentSet }: Services,
  agent: string,
  target: Target,
  usage: Usage | undefined,
  { isRequest } = { isRequest: true },
): number | undefined {
  const now = clock.now();
  const cost = costOf(target.facts.price, usage);
  const counted = cost ?? costOf(priceUnderBudget(target, agentSet), usage);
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
