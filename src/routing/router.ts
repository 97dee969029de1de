import { BoundedMap } from '../base/bounded-map';
import { type Clock, MINUTE } from '../base/clock';
import type { StrategyName } from '../config/schema/agent';
import type { Health } from '../health/health';
import type { Conversation } from '../protocols/conversation';
import type { Target } from '../providers/target';
import type { Agent } from './agent';
import { conversationKey } from './conversation-key';
import { fallback } from './strategies/fallback';
import { roundRobin } from './strategies/round-robin';
import type { Ranked, Strategy } from './strategies/strategy';

const STRATEGIES: Record<StrategyName, Strategy> = { fallback, 'round-robin': roundRobin };

const MAX_REMEMBERED = 1000;
const BREAK_MEMORY_MS = 5 * MINUTE;

export class Router {
  private readonly turns = new BoundedMap<string, number>(MAX_REMEMBERED);
  private readonly breaks = new BoundedMap<string, { targetId: string; at: number }>(MAX_REMEMBERED);
  private readonly health: Health;
  private readonly clock: Clock;

  constructor(health: Health, clock: Clock) {
    this.health = health;
    this.clock = clock;
  }

  /** All the agent's targets in the order to try them. Those that are out come last, for the last resort. */
  order(agent: Agent, conversation: Conversation): Ranked[] {
    const turn = this.turns.get(agent.name) ?? 0;
    this.turns.set(agent.name, turn + 1);
    const targets: Target[] = [];
    const out: Ranked[] = [];
    for (const target of agent.targets) {
      const { available, cause } = this.health.of(target);
      if (available) targets.push(target);
      else out.push({ target, reason: cause?.reason ?? 'Unavailable' });
    }
    const ranked = targets.length === 0 ? [] : STRATEGIES[agent.config.strategy]({ targets, turn });
    return [...this.avoidBreak(ranked, conversation), ...out];
  }

  /** The answer broke after it had begun, so the client's retry should go elsewhere first. */
  noteBreak(conversation: Conversation, target: Target): void {
    this.breaks.set(conversationKey(conversation), { targetId: target.id, at: this.clock.now() });
  }

  private avoidBreak(ranked: Ranked[], conversation: Conversation): Ranked[] {
    if (this.breaks.size === 0) return ranked;
    const key = conversationKey(conversation);
    const broken = this.breaks.get(key);
    this.breaks.delete(key);
    if (!broken || this.clock.now() - broken.at > BREAK_MEMORY_MS) return ranked;
    const culprits = ranked.filter(({ target }) => target.id === broken.targetId);
    return [
      ...ranked.filter((entry) => !culprits.includes(entry)),
      ...culprits.map(({ target }) => ({ target, reason: 'Its last answer in this conversation broke off' })),
    ];
  }
}
