import { BoundedMap } from '../base/bounded-map';
import type { Clock } from '../base/clock';
import type { StrategyName } from '../config/schema/agent';
import type { Health } from '../health/health';
import type { TokenEstimate } from '../health/rate-limiter';
import type { Statistics } from '../health/statistics';
import type { ClientRequest } from '../protocols/protocol';
import type { Target } from '../providers/target';
import type { Agent } from './agent';
import type { AgentSet } from './agent-set';
import {
  avoidingBreak,
  bySuccessRate,
  stickyChoice,
  suitableFirst,
  underLimitFirst,
  withFirst,
} from './arrange';
import { Conversations, NO_HISTORY, type Thread } from './conversations';
import { type Explanation, placingOf } from './explain';
import { featuresOf, PLAIN_FEATURES, plainFeatures, tokenCeilingOf } from './features';
import { createStrategies } from './strategies';
import {
  type AskModel,
  asListed,
  type Ranked,
  type Strategy,
  type StrategyInput,
} from './strategies/strategy';

export interface RouterServices {
  clock: Clock;
  health: Health;
  statistics: Statistics;
  random(): number;
}

export interface Subject {
  agentSet: AgentSet;
  agent: Agent;
  incoming?: ClientRequest;
  /** In place of the request's own. */
  metadata?: Record<string, unknown>;
}

export interface Route {
  strategy: string;
  /** The targets in the order to try them. Those that are out come last, for the last resort. */
  order: Ranked[];
  estimate: TokenEstimate;
  /** Absent when there is no choice to remember. */
  thread?: Thread;
}

/** How an agent stands now, for a short request that starts a conversation. */
export interface Standing {
  strategy: string;
  /** All of its targets: first in the order to try them, then any that it would never try. */
  targets: Target[];
  condition: 'ok' | 'fallback' | 'down';
  serving?: Target;
  /** The targets that it would try, in that order. */
  order: Target[];
  /** Those that it would use if all were well. */
  favourites: Target[];
}

interface Decision {
  strategy: Strategy;
  input: StrategyInput;
  /** The agent never lets another target stand in for its choice. */
  isFixed: boolean;
  /** Every target was available when it was made. */
  areAllUp: boolean;
  sticky?: Ranked;
  thread?: Thread;
}

const MAX_AGENTS = 1000;
/** In place of a draw when only looking: no jitter, and the heaviest weight first. */
const middling = (): number => 0.5;

export class Router {
  readonly conversations: Conversations;
  private readonly services: RouterServices;
  private readonly strategies: Record<StrategyName, Strategy>;
  private readonly turns = new BoundedMap<string, number>(MAX_AGENTS);

  constructor(services: RouterServices) {
    this.services = services;
    this.strategies = createStrategies(services.clock);
    this.conversations = new Conversations(services.clock);
  }

  /** A promise only when the strategy asks someone. Without `ask`, it does without. */
  route(subject: Subject & { signal: AbortSignal }, ask?: AskModel): Route | Promise<Route> {
    const { agent, signal } = subject;
    const decision = this.prepare(subject, this.services.random);
    const { strategy, input, sticky } = decision;
    if (!sticky && strategy.spreadsLoad) this.turns.set(rotationOf(agent), input.turn + 1);
    if (sticky || !ask || !strategy.consult) return this.routeBy(agent, decision, strategy.order(input));
    const consulted = strategy.consult(input, ask, signal);
    return consulted.then((ranked) => this.routeBy(agent, { ...decision, areAllUp: false }, ranked));
  }

  /** Sends nothing and advances nothing. */
  explain(subject: Subject): Explanation {
    const decision = this.prepare(subject, middling);
    const { strategy, input } = decision;
    const order = this.arrange(subject.agent, decision, strategy.order(input));
    return {
      agent: subject.agent.name,
      strategy: strategy.name,
      features: plainFeatures(input.features),
      order: order.map(placingOf),
    };
  }

  /** Sends nothing and advances nothing. */
  standing(agentSet: AgentSet, agent: Agent): Standing {
    const decision = this.prepare({ agentSet, agent }, middling);
    const { strategy, input } = decision;
    if (agent.targets.length === 0) {
      return { strategy: strategy.name, targets: [], condition: 'down', order: [], favourites: [] };
    }
    const ranked = this.arrange(agent, decision, strategy.order(input));
    const order = ranked.map(({ target }) => target);
    const targets = [...new Set([...order, ...agent.targets])];
    const serving = ranked.find(({ isOut }) => !isOut)?.target;
    const allUp = { ...input, targets: agent.targets };
    const favourites =
      strategy.favourites?.(allUp) ??
      strategy
        .order(allUp)
        .slice(0, 1)
        .map(({ target }) => target);
    const isWhole = favourites.every((target) => this.services.health.of(target).available);
    const whileServing = isWhole ? 'ok' : 'fallback';
    return {
      strategy: strategy.name,
      targets,
      condition: serving ? whileServing : 'down',
      serving,
      order,
      favourites,
    };
  }

  private routeBy(agent: Agent, decision: Decision, ranked: Ranked[]): Route {
    const { strategy, input, thread } = decision;
    const order = this.arrange(agent, decision, ranked);
    return { strategy: strategy.name, order, estimate: () => input.features.total_tokens, thread };
  }

  private strategyOf({ agentSet, agent }: Subject): Strategy {
    const { auto_reorder_by_latency, routing_strategy } = agentSet.config.governance;
    const name = agent.config.strategy;
    const isReordered = auto_reorder_by_latency && (name === 'fallback' || name === 'round-robin');
    return agent.ownStrategy ?? this.strategies[isReordered ? routing_strategy : name];
  }

  private prepare(subject: Subject, random: () => number): Decision {
    const { agentSet, agent, incoming: request } = subject;
    const { health, statistics, clock } = this.services;
    const strategy = this.strategyOf(subject);
    const isFixed = strategy.name === 'simple' || (agent.config.fallback === 'none' && !strategy.spreadsLoad);
    const available = agent.targets.filter((target) => health.of(target).available);
    const hasChoice = request && agent.targets.length > 1 && strategy.name !== 'simple';
    const features = request ? featuresOf(request, subject.metadata) : PLAIN_FEATURES;
    const thread = hasChoice ? this.conversations.find(agent.name, request) : undefined;
    const input: StrategyInput = {
      targets: isFixed || available.length === 0 ? agent.targets : available,
      agent: agent.config,
      governance: agentSet.config.governance,
      features,
      tokenCeiling: request ? tokenCeilingOf(request, features) : Infinity,
      conversation: request?.conversation,
      history: thread?.history ?? NO_HISTORY,
      statistics,
      turn: strategy.spreadsLoad ? (this.turns.get(rotationOf(agent)) ?? 0) : 0,
      now: clock.now(),
      random,
    };
    const areAllUp = available.length === agent.targets.length;
    return { strategy, input, isFixed, areAllUp, thread, sticky: stickyChoice(strategy, input, available) };
  }

  private arrange(agent: Agent, { input, isFixed, areAllUp, sticky }: Decision, ranked: Ranked[]): Ranked[] {
    let order = withFirst(sticky, ranked);
    if (agent.config.fallback === 'smart') order = bySuccessRate(suitableFirst(order, input), input);
    if (!isFixed) order = underLimitFirst(avoidingBreak(order, input), input, this.services.health.limiter);
    order = suitableFirst(order, input);
    if (!areAllUp) order = this.withThoseOut(agent, input, order);
    return isFixed || agent.config.fallback === 'none' ? order.slice(0, 1) : order;
  }

  private withThoseOut(agent: Agent, { targets }: StrategyInput, order: Ranked[]): Ranked[] {
    const leftOut = agent.targets.filter((target) => !targets.includes(target));
    return [...order, ...asListed(leftOut, 'It was out')].map((entry) => {
      const { available, cause } = this.services.health.of(entry.target);
      return available ? entry : { ...entry, isOut: true, reason: cause?.reason ?? 'Unavailable' };
    });
  }
}

/** Workspaces can have different agents of one name, and each must rotate by itself. */
function rotationOf({ name, targets }: Agent): string {
  return `${name} ${targets.map(({ id }) => id).join()}`;
}
