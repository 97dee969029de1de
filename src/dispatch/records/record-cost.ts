import { dayOf } from '../../health/spend';
import type { Usage } from '../../protocols/events';
import { costOf } from '../../providers/price';
import type { Target } from '../../providers/target';
import type { Services } from '../services';

/** Adds an answer to the day's spend, and gives its cost when that is known. */
export function recordCost(
  { health, clock }: Services,
  agent: string,
  target: Target,
  usage: Usage | undefined,
): number | undefined {
  const now = clock.now();
  const cost = costOf(target.facts.price, usage);
  health.spend.add({
    day: dayOf(now),
    agent,
    model: target.id,
    requests: 1,
    unpriced_requests: cost === undefined ? 1 : 0,
    input_tokens: usage?.inputTokens ?? 0,
    output_tokens: usage?.outputTokens ?? 0,
    cached_tokens: usage?.cachedTokens ?? 0,
    cost_usd: cost ?? 0,
  });
  return cost;
}
