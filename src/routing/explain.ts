// Routing's decisions as the admin API and the request log show them.
import type { Features } from './feature-types';
import type { Ranked } from './strategies/strategy';

export interface Placing {
  target: string;
  score?: number;
  reason: string;
}

export interface Explanation {
  agent: string;
  strategy: string;
  features: Features;
  order: (Placing & { available: boolean })[];
}

export function placingOf({ target, score, reason }: Ranked): Placing {
  return { target: target.id, score, reason };
}
