// What the strategies that go by speed have in common.
import type { Target } from '../../providers/target';
import type { StrategyInput } from './strategy';

const MAX_FRUITLESS_TRIES = 3;
/** A smaller gain than this is noise. */
const RECOVERED_BELOW = 0.75;

export const NOT_MEASURED = 'Not measured yet, so it gets a try';

/** A target that has been clearly faster since a pause is not judged by the slow spell before it. */
export function medianOf(
  { id }: Target,
  { statistics, now }: StrategyInput,
  ofNewest?: number,
): number | undefined {
  const latency = statistics.targets.get(id)?.latency;
  const median = latency?.median(now, ofNewest);
  if (median === undefined) return undefined;
  const lately = latency?.medianSincePause(now, ofNewest) ?? median;
  return lately < median * RECOVERED_BELOW ? lately : median;
}

/** An unmeasured target could never win without a try. One that only fails or is overtaken has had its tries. */
export function deservesTry(target: Target, input: StrategyInput): boolean {
  if (medianOf(target, input) !== undefined) return false;
  const { failed, cancelled } = input.statistics.recent.tally(target.id, input.now);
  return failed + cancelled < MAX_FRUITLESS_TRIES;
}
