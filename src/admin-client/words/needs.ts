// What only the user can mend, said once however many agents it touches.
import type { AgentState, Need, TargetState } from '../../server/admin/state-types';
import { targetName } from './target-words';

export interface OpenNeed {
  need: Need;
  /** Quotes the config. */
  title: string;
  /** The first agent that has it, and that agent's target. */
  agent: string;
  target: TargetState;
}

function titleOf(need: Need, target: TargetState): string {
  switch (need) {
    case 'key':
      return `${target.provider} needs a key`;
    case 'login':
      return `${target.provider} needs a login`;
    case 'credit':
      return `${target.provider} needs credit`;
    case 'budget':
      return `${target.provider} has spent its budget`;
    case 'address':
      return `${target.provider} can't be reached`;
    case 'model':
      return `${targetName(target)} is unknown`;
    case 'provider':
      return `${targetName(target)} needs a provider`;
  }
}

export function needsOf(agents: AgentState[]): OpenNeed[] {
  const byTitle = new Map<string, OpenNeed>();
  for (const { name, targets } of agents) {
    for (const target of targets) {
      const { condition, need } = target;
      if (!need || (condition !== 'needs_you' && need !== 'budget')) continue;
      const title = titleOf(need, target);
      if (!byTitle.has(title)) byTitle.set(title, { need, title, agent: name, target });
    }
  }
  return [...byTitle.values()];
}
