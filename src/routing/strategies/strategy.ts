import type { AgentConfig } from '../../config/schema/agent';
import type { Governance } from '../../config/schema/config';
import type { Statistics } from '../../health/statistics';
import type { Conversation } from '../../protocols/conversation';
import type { Target } from '../../providers/target';
import type { History } from '../conversations';
import type { Features } from '../feature-types';

export interface Ranked {
  target: Target;
  /** Why it has this place. */
  reason: string;
  score?: number;
  /** No request can be sent to it now. */
  isOut?: boolean;
}

export interface StrategyInput {
  /** The targets to choose from, as listed. Never empty. */
  targets: Target[];
  agent: AgentConfig;
  governance: Governance;
  features: Features;
  /** A bound on `features.total_tokens`, which spares most requests the count. */
  tokenCeiling: number;
  /** Absent when the question is about the agent in general. */
  conversation?: Conversation;
  history: History;
  statistics: Statistics;
  /** How many requests this agent has routed freely before. */
  turn: number;
  now: number;
  random(): number;
}

/** Resolves to the model's reply, or to nothing when it gave none. */
export type AskModel = (model: string, prompt: string, signal: AbortSignal) => Promise<string | undefined>;

/** Orders the targets: the first is tried, and the rest are its fallbacks. */
export interface Strategy {
  name: string;
  /**
   * It treats the targets as stand-ins for each other. So it chooses only among those that are up, and a
   * conversation gains more from a warm prompt cache than from a fresh choice.
   */
  spreadsLoad: boolean;
  /** Sends nothing and changes nothing, so it also answers what would happen. */
  order(input: StrategyInput): Ranked[];
  /** Takes the place of `order` for a real request, in a strategy that has to ask someone. Never rejects. */
  consult?(input: StrategyInput, ask: AskModel, signal: AbortSignal): Promise<Ranked[]>;
  /** The targets that requests would start at if all were up. Default: the first of `order`. */
  favourites?(input: StrategyInput): Target[];
}

export function asListed(targets: Target[], reason = 'As listed'): Ranked[] {
  const order: Ranked[] = [];
  for (const target of targets) order.push({ target, reason });
  return order;
}

/** The chosen ones, each at its first mention, and then the rest as listed. */
export function withRestAsListed(chosen: Ranked[], targets: Target[], reason?: string): Ranked[] {
  const all = [...chosen, ...asListed(targets, reason)];
  return all.filter((entry) => all.find(({ target }) => target === entry.target) === entry);
}
