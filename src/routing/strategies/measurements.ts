// What the strategies that go by speed have in common.
import type { Target } from '../../providers/target';
import type { StrategyInput } from './strategy';

const MAX_FRUITLESS_TRIES = 3;

export const NOT_MEASURED = 'Not measured yet, so it gets a try';

export function medianOf({ id }: Target, { statistics, now }: StrategyInput): number | undefined {
  return statistics.targets.get(id)?.latency.median(now);
}

/** An unmeasured target could never win without a try. One that only fails or is overtaken has had its tries. */
export function deservesTry(target: Target, input: StrategyInput): boolean {
  if (medianOf(target, input) !== undefined) return false;
  const { failed, cancelled } = input.statistics.recent.tally(target.id, input.now);
  return failed + cancelled < MAX_FRUITLESS_TRIES;
}
