import type { Target } from '../../providers/target';
import { medianOf } from './measurements';
import { withRecheck } from './recheck';
import type { Ranked, Strategy, StrategyInput } from './strategy';

interface Load extends Ranked {
  /** Roughly how long a request would wait there, in milliseconds. */
  wait: number;
  lastUsed: number;
}

const RECENT_SAMPLES = 9;
/** Differences that nobody would notice must not decide. */
const UNNOTICED_MS = 50;
const NEAR_TIE = 1.15;
const LOWEST_SUCCESS_RATE = 0.05;

function loadOf(target: Target, input: StrategyInput, assumedMs: number): Load {
  const { statistics, now } = input;
  const latency = medianOf(target, input, RECENT_SAMPLES);
  const inFlight = statistics.recent.inFlight(target.id);
  const successRate = statistics.recent.successRate(target.id, now);
  const busyMs = ((latency ?? assumedMs) + UNNOTICED_MS) * (1 + inFlight);
  const speed = latency === undefined ? 'Not measured yet' : `Lately ${Math.round(latency)} ms`;
  return {
    target,
    // Squared, because a failure costs a backoff as well as a second try.
    wait: busyMs / Math.max(successRate, LOWEST_SUCCESS_RATE) ** 2,
    lastUsed: statistics.recent.lastTurn(target.id),
    reason: `${speed}, ${Math.round(100 * (1 - successRate))}% errors, ${inFlight} in flight`,
  };
}

export const loadBalanced: Strategy = {
  name: 'load-balanced',
  spreadsLoad: true,
  favourites: ({ targets }) => targets,
  order(input) {
    // An unmeasured target is taken to be as fast as the best, so that it gets a try.
    const measured = input.targets.flatMap((target) => medianOf(target, input, RECENT_SAMPLES) ?? []);
    const assumedMs = measured.length === 0 ? 0 : Math.min(...measured);
    const loads = input.targets.map((target) => loadOf(target, input, assumedMs));
    const tieBelow = Math.min(...loads.map(({ wait }) => wait)) * NEAR_TIE;
    const place = ({ wait }: Load): number => Math.max(wait, tieBelow);
    const byLoad = loads
      .sort((one, other) => place(one) - place(other) || one.lastUsed - other.lastUsed)
      .map(({ target, reason }) => ({ target, reason }));
    return withRecheck(byLoad, input);
  },
};
