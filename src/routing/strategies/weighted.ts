import type { Target } from '../../providers/target';
import { type Strategy, withRestAsListed } from './strategy';

export function weightOf({ config }: Target): number {
  return config.weight ?? 1;
}

function drawable(targets: Target[]): Target[] {
  return targets.filter((target) => weightOf(target) > 0);
}

export const weighted: Strategy = {
  name: 'weighted',
  spreadsLoad: true,
  favourites: ({ targets }) => drawable(targets),
  order({ targets, random }) {
    const total = targets.reduce((sum, target) => sum + weightOf(target), 0);
    // Each waits a random time at a rate of its weight. The order of arrival is a draw without replacement.
    const drawn = drawable(targets)
      .map((target) => ({ target, wait: -Math.log(1 - random()) / weightOf(target) }))
      .sort((one, other) => one.wait - other.wait)
      .map(({ target }) => {
        const share = Math.round((100 * weightOf(target)) / total);
        return { target, reason: `Drawn with weight ${weightOf(target)}, first for ${share}% of requests` };
      });
    return withRestAsListed(drawn, targets, 'Weight 0: a fallback only');
  },
};
