import { answeringOf } from '../../admin-client/words/agent-words';
import {
  asListed,
  breakerWords,
  datedReason,
  targetBadge,
  targetName,
} from '../../admin-client/words/target-words';
import type { AgentState, TargetState } from '../../server/admin/state-types';

const MAX_TARGETS = 10;

/** One line for each target, as they are listed. Not yet safe to show. */
export function describeChain(agent: AgentState, now: number): string[] {
  const answering = answeringOf(agent);
  const lines = asListed(agent.targets)
    .slice(0, MAX_TARGETS)
    .map(
      (target, index) =>
        `${index + 1}. ${targetName(target)}: ${describeTarget(target, target === answering, now)}`,
    );
  const unlisted = agent.targets.length - lines.length;
  return unlisted > 0 ? [...lines, `and ${unlisted} more`] : lines;
}

function describeTarget(target: TargetState, isAnswering: boolean, now: number): string {
  const words = [
    targetBadge(target, now).word,
    isAnswering && target.condition === 'ok' && 'answering',
    breakerWords(target),
  ];
  return [words.filter(Boolean).join(', '), datedReason(target, now)].filter(Boolean).join('. ');
}
