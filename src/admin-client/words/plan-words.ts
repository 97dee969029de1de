import type { PlanState } from '../../server/plans/types';
import { type Badge, failure, good, warning } from './badge';
import { formatMoment } from './format';

export function planBadge({ condition, returns_at, serving }: PlanState, now: number): Badge {
  if (condition === 'ok') return good('on its plan');
  const until = returns_at ? ` until ${formatMoment(returns_at, now)}` : '';
  const word = condition === 'ran_out' ? `plan ran out${until}` : 'plan failing';
  return serving === undefined ? failure(word) : warning(word);
}

/** Who answers in its place, or how much of it is used. */
export function planDetail({ condition, agent, serving, windows = [] }: PlanState): string | undefined {
  if (condition !== 'ok') return serving ? `${agent} stands in, on ${serving}` : 'No agent can stand in';
  const used = windows.map(({ used_percent }) => used_percent);
  return used.length > 0 ? `${Math.round(Math.max(...used))}% used` : undefined;
}

/** The result quotes the config, so it is not yet safe to show. */
export function describePlan(plan: PlanState, now: number): string {
  const state = plan.condition === 'ok' ? 'answering' : planBadge(plan, now).word.replace(/^plan /, '');
  return [`${plan.title}: ${state}`, planDetail(plan)].filter(Boolean).join('. ');
}
