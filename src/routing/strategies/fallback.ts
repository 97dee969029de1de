import type { Strategy } from './strategy';

export const fallback: Strategy = ({ targets }) => targets.map((target) => ({ target, reason: 'As listed' }));
