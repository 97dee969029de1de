import type { Strategy } from './strategy';

export const simple: Strategy = {
  name: 'simple',
  spreadsLoad: false,
  order: ({ targets }) => targets.slice(0, 1).map((target) => ({ target, reason: 'Only the first is used' })),
};
