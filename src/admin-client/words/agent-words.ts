import type { AgentState, ProxyState, TargetState } from '../../server/admin/state-types';
import { type Badge, failure, good, isTrouble, unknown, warning } from './badge';
import { targetBadge, targetName } from './target-words';

export function activeAgentOf({ agents, active_agent }: ProxyState): AgentState | undefined {
  return agents.find(({ name }) => name === active_agent);
}

/** The target that its next answer is expected from. */
export function answeringOf({
  answering,
  is_on_fallback,
  serving,
  targets,
}: AgentState): TargetState | undefined {
  const isOlderProxy = is_on_fallback === undefined;
  return targets.find((target) => targetName(target) === (isOlderProxy ? serving : answering));
}

export function isOnFallback({ is_on_fallback, condition }: AgentState): boolean {
  return is_on_fallback ?? condition === 'fallback';
}

export function agentBadge(agent: AgentState, now: number): Badge {
  const { condition, targets, failed_request } = agent;
  const answering = answeringOf(agent);
  if (condition === 'down') return failure('all down');
  if (!answering) {
    const [first, ...others] = targets.map((target) => targetBadge(target, now));
    const hasOneCause = first && isTrouble(first) && others.every(({ word }) => word === first.word);
    return hasOneCause ? first : failure('failing');
  }
  if (isOnFallback(agent)) return warning('on fallback');
  if (failed_request) return warning('last request failed');
  const badge = targetBadge(answering, now);
  if (isTrouble(badge)) return badge;
  return answering.condition === 'ok' ? good('ready') : unknown('not tried');
}

/** Who answers for it. The result quotes the config, so it is not yet safe to show. */
export function describeAnswering(agent: AgentState, now: number): string {
  const { word } = agentBadge(agent, now);
  const answering = answeringOf(agent);
  if (!answering) return word;
  const name = targetName(answering);
  if (isOnFallback(agent)) return `running on the fallback ${name}`;
  return answering.condition === 'ok' ? `${word}, on ${name}` : `${word}, starts with ${name}`;
}
