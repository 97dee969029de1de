import type { RequestRecord } from './request-log';

/** Answers "why did this model answer?" for one finished request. */
export function whyAnswered({ target, order, attempts, skipped }: RequestRecord): string | undefined {
  if (target === null) return undefined;
  // Reversed, so that each target is named with its first setback, which is the cause of the others.
  const setbacks = [...attempts, ...skipped].filter((entry) => entry.target !== target).toReversed();
  const reasons = new Map(setbacks.map((entry) => [entry.target, entry.reason]));
  const own = order.find((placing) => placing.target === target)?.reason ?? 'It was available';
  if (reasons.size === 0) return own;
  const passed = [...reasons].toReversed().map(([other, reason]) => `${other} (${reason})`);
  return `${own}. Passed over: ${passed.join(', ')}`;
}
