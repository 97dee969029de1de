import type { Target } from '../../providers/target';
import { capabilityBalance, expectedCost } from '../suitability';
import { deservesTry, medianOf, NOT_MEASURED } from './measurements';
import { withRecheck } from './recheck';
import type { Ranked, Strategy, StrategyInput } from './strategy';

type Figures = (number | undefined)[];
type Scored = Ranked & { score: number };

const UNKNOWN_NORM = 0.5;
const BOOST_PER_CAPABILITY = 0.1;

/** Each figure's place between the lowest, 0, and the highest, 1. */
function normalize(figures: Figures): number[] {
  const known = figures.filter((figure) => figure !== undefined);
  const lowest = Math.min(...known);
  const range = Math.max(...known) - lowest;
  return figures.map((figure) =>
    figure === undefined || range === 0 ? UNKNOWN_NORM : (figure - lowest) / range,
  );
}

/** Without the noise of binary fractions, which would break ties and clutter reasons. */
function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

function rank(input: StrategyInput, medians: Figures, costs: Figures): Scored[] {
  const { routing_latency_weight: latencyWeight, routing_cost_weight: costWeight } = input.governance;
  const slowness = normalize(medians);
  const dearness = normalize(costs);
  const scored = input.targets.map((target, index) => {
    const latencyNorm = 1 - (slowness[index] ?? UNKNOWN_NORM);
    const costNorm = dearness[index] ?? UNKNOWN_NORM;
    const boost = BOOST_PER_CAPABILITY * capabilityBalance(target, input);
    const bonus = target.config.score_bonus ?? 0;
    const score = rounded(latencyNorm * latencyWeight - costNorm * costWeight + boost + bonus, 9);
    const speed = `latency ${rounded(latencyNorm, 2)} × ${latencyWeight}`;
    const price = `cost ${rounded(costNorm, 2)} × ${costWeight}`;
    const sum = `${speed} − ${price} + capabilities ${rounded(boost, 2)} + bonus ${bonus}`;
    return { target, score, reason: `Score ${rounded(score, 3)} = ${sum}` };
  });
  return scored.sort((one, other) => other.score - one.score);
}

export const balanced: Strategy = {
  name: 'balanced',
  spreadsLoad: true,
  order(input) {
    const { targets, governance } = input;
    const medians = targets.map((target) => medianOf(target, input));
    const costs = targets.map((target) =>
      governance.routing_cost_weight > 0 ? expectedCost(target, input) : undefined,
    );
    const ranked = rank(input, medians, costs);
    // A try is wasted on a target that would lose on cost or bonus even if it proved the fastest.
    const couldWin = (target: Target): boolean =>
      rank(input, medians.with(targets.indexOf(target), 0), costs)[0]?.target === target;
    const untried = ranked.find(({ target }) => deservesTry(target, input) && couldWin(target));
    if (!untried) return withRecheck(ranked, input, couldWin);
    if (untried === ranked[0]) return ranked;
    const others = ranked.filter((entry) => entry !== untried);
    return [{ ...untried, reason: `${NOT_MEASURED}. ${untried.reason}` }, ...others];
  },
};
