import type { Strategy } from './strategy';

export const roundRobin: Strategy = {
  name: 'round-robin',
  spreadsLoad: true,
  favourites: ({ targets }) => targets,
  order({ targets, turn }) {
    const start = turn % targets.length;
    const rotated = [...targets.slice(start), ...targets.slice(0, start)];
    return rotated.map((target, place) => ({
      target,
      reason: place === 0 ? 'Its turn' : 'Next in rotation',
    }));
  },
};
