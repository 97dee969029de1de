import type { Strategy } from './strategy';

export const roundRobin: Strategy = ({ targets, turn }) => {
  const start = turn % targets.length;
  const rotated = [...targets.slice(start), ...targets.slice(0, start)];
  return rotated.map((target, place) => ({ target, reason: place === 0 ? 'Its turn' : 'Next in rotation' }));
};
