// Routing's decisions as the admin API and the request log show them.
import type { Features } from './feature-types';
import type { Ranked } from './strategies/strategy';

export interface Placing {
  target: string;
  score?: number;
  reason: string;
  /** False when it is out, and would be tried only as a last resort. */
  available?: boolean;
}

export interface Explanation {
  agent: string;
  strategy: string;
  features: Features;
  order: Placing[];
}

export function placingOf({ target, score, reason, isOut }: Ranked): Placing {
  return { target: target.id, score, reason, available: !isOut };
}
