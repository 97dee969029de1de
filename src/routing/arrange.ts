// What happens to a strategy's order, whichever strategy it is.
import { isLimited, type RateLimiter } from '../health/rate-limiter';
import type { Target } from '../providers/target';
import type { Ranked, Strategy, StrategyInput } from './strategies/strategy';
import { shortfallOf } from './suitability';

/** Moves those with a reason to the back, keeping their order. */
function demote(order: Ranked[], reasonFor: (target: Target) => string | undefined): Ranked[] {
  if (order.every(({ target }) => reasonFor(target) === undefined)) return order;
  const kept: Ranked[] = [];
  const demoted: Ranked[] = [];
  for (const entry of order) {
    const reason = reasonFor(entry.target);
    if (reason === undefined) kept.push(entry);
    else demoted.push({ ...entry, reason });
  }
  return [...kept, ...demoted];
}

/** The target that the conversation stays on, if it is among those on offer and suits this request. */
export function stickyChoice(
  strategy: Strategy,
  input: StrategyInput,
  offered: Target[],
): Ranked | undefined {
  const { agent, history } = input;
  const id = history.loopingAt ?? (strategy.spreadsLoad ? history.warmAt : undefined);
  const target = id && agent.sticky ? offered.find((one) => one.id === id) : undefined;
  if (!target || shortfallOf(target, input)) return undefined;
  const reason = history.loopingAt ? 'it is in the middle of this tool loop' : 'its prompt cache is warm';
  return { target, reason: `Sticky: ${reason}` };
}

export function withFirst(first: Ranked | undefined, order: Ranked[]): Ranked[] {
  if (!first) return order;
  const own = order.find(({ target }) => target === first.target);
  return [{ ...own, ...first }, ...order.filter((entry) => entry !== own)];
}

/** The first keeps its place: that choice is the strategy's. */
export function bySuccessRate(order: Ranked[], { statistics, now }: StrategyInput): Ranked[] {
  const rateOf = ({ target }: Ranked): number => statistics.recent.successRate(target.id, now);
  const fallbacks = order
    .slice(1)
    .sort((one, other) => rateOf(other) - rateOf(one))
    .map((entry) => ({
      ...entry,
      reason: `${Math.round(100 * rateOf(entry))}% of recent attempts succeeded`,
    }));
  return [...order.slice(0, 1), ...fallbacks];
}

export function avoidingBreak(order: Ranked[], { history }: StrategyInput): Ranked[] {
  if (history.brokeAt === undefined) return order;
  const reason = 'Its last answer in this conversation broke off';
  return demote(order, ({ id }) => (id === history.brokeAt ? reason : undefined));
}

export function underLimitFirst(
  order: Ranked[],
  { features }: StrategyInput,
  limiter: RateLimiter,
): Ranked[] {
  if (!order.some(({ target }) => target.provider && isLimited(target.provider))) return order;
  const isAtLimit = ({ provider }: Target): boolean =>
    provider !== undefined && limiter.waitMs(provider, () => features.total_tokens) > 0;
  return demote(order, (target) =>
    isAtLimit(target) ? 'Its provider is at a limit set in the config' : undefined,
  );
}

export function suitableFirst(order: Ranked[], input: StrategyInput): Ranked[] {
  return order.length === 1 ? order : demote(order, (target) => shortfallOf(target, input));
}
