import type { Target } from '../../providers/target';
import { deservesTry, medianOf, NOT_MEASURED } from './measurements';
import { withRecheck } from './recheck';
import type { Ranked, Strategy, StrategyInput } from './strategy';

/** Keeps targets of nearly equal speed all in use, and so all measured. */
const JITTER = 0.05;

function rate(target: Target, input: StrategyInput): Ranked & { pace: number } {
  const median = medianOf(target, input);
  if (median !== undefined) {
    const pace = median * (1 + JITTER * (2 * input.random() - 1));
    return { target, pace, reason: `Median ${Math.round(median)} ms to first token` };
  }
  if (deservesTry(target, input)) return { target, pace: -1, reason: NOT_MEASURED };
  return { target, pace: Number.MAX_VALUE, reason: 'It has been tried, and has not answered' };
}

export const latency: Strategy = {
  name: 'latency',
  spreadsLoad: true,
  order(input) {
    const byPace = input.targets
      .map((target) => rate(target, input))
      .sort((one, other) => one.pace - other.pace)
      .map(({ target, reason }) => ({ target, reason }));
    return withRecheck(byPace, input);
  },
};
