import type { Target } from '../../providers/target';

export interface Ranked {
  target: Target;
  /** Why it has this place. */
  reason: string;
}

export interface StrategyInput {
  /** The agent's targets that are available now, as listed. Never empty. */
  targets: Target[];
  /** How many requests this agent has routed before. */
  turn: number;
}

/** Orders the targets: the first is tried, and the rest are its fallbacks. */
export type Strategy = (input: StrategyInput) => Ranked[];
