import type { Placing } from '../../routing/explain';
import type { RequestRecord } from './request-log';

function ownReason(placing: Placing | undefined): string {
  if (placing?.available === false) return `Tried though it was out (${placing.reason})`;
  return placing?.reason ?? 'It was available';
}

/** Each target with the last that was heard of it. */
function whyNone({ attempts, skipped }: RequestRecord): string | undefined {
  const reasons = new Map([...skipped, ...attempts].map(({ target, reason }) => [target, reason]));
  return [...reasons].map(([target, reason]) => `${target}: ${reason}`).join(' | ') || undefined;
}

/** Answers "why did this model answer?", or "why did none?", for one finished request. */
export function whyAnswered(record: RequestRecord): string | undefined {
  const { target, order, attempts, skipped } = record;
  if (target === null) return whyNone(record);
  const placed = ownReason(order.find((placing) => placing.target === target));
  const isBack = attempts.some((attempt) => attempt.brought_back && attempt.target === target);
  const own = isBack ? `${placed}. A canary brought it back` : placed;
  if (attempts.length === 1 && skipped.length === 0) return own;
  // Reversed, so that each target is named with its first setback, which is the cause of the others.
  const setbacks = [...attempts, ...skipped].filter((entry) => entry.target !== target).toReversed();
  const reasons = new Map(setbacks.map((entry) => [entry.target, entry.reason]));
  if (reasons.size === 0) return own;
  const passed = [...reasons].toReversed().map(([other, reason]) => `${other} (${reason})`);
  return `${own}. Passed over: ${passed.join(', ')}`;
}
