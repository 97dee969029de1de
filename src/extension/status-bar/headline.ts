// The few words that the status bar has room for.
import { agentBadge, answeringOf, isOnFallback } from '../../admin-client/words/agent-words';
import { isTrouble } from '../../admin-client/words/badge';
import { needsOf } from '../../admin-client/words/needs';
import { targetName, worstBreakerWords } from '../../admin-client/words/target-words';
import type { AgentState, ProxyState } from '../../server/admin/state-types';
import { shortText } from '../plain-text';

const MAX_NAME = 32;
const MAX_NEED = 48;

export interface Headline {
  icon: string;
  /** The agent's name, then whatever is amiss. Safe to show. */
  parts: string[];
}

/** One thing about the agent: the worst, or the one that the user can mend. */
function describeTrouble(agent: AgentState, now: number): string | undefined {
  const badge = agentBadge(agent, now);
  const [need] = needsOf([agent]);
  const answering = answeringOf(agent);
  if (agent.condition === 'down') return badge.word;
  if (need) return shortText(need.title, MAX_NEED);
  if (answering && isOnFallback(agent)) return `fallback ${shortText(targetName(answering), MAX_NAME)}`;
  return isTrouble(badge) ? badge.word : undefined;
}

export function headlineOf({ config, plans = [] }: ProxyState, agent: AgentState, now: number): Headline {
  const badge = agentBadge(agent, now);
  const amiss = [
    describeTrouble(agent, now),
    worstBreakerWords(agent.targets),
    config.errors.length > 0 ? 'config error' : undefined,
  ].filter((part) => part !== undefined);
  const standIns = plans.filter(({ condition }) => condition !== 'ok').map(({ title }) => `for the ${title}`);
  return {
    icon: amiss.length > 0 && !isTrouble(badge) ? 'warning' : badge.icon,
    parts: [shortText(agent.name, MAX_NAME), ...standIns, ...amiss],
  };
}
