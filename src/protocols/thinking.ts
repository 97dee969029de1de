// Some protocols say how much to reason as a word and some as a number of tokens.
import type { Json } from '../base/json/value';
import type { Effort, Thinking } from './conversation';

const BUDGETS: Record<Effort, number> = {
  minimal: 1024,
  low: 2048,
  medium: 8192,
  high: 16_384,
  xhigh: 24_576,
  max: 31_999,
};

export function asEffort(value: Json | undefined): Effort | undefined {
  return typeof value === 'string' && Object.hasOwn(BUDGETS, value) ? (value as Effort) : undefined;
}

export function thinkingFromEffort(value: Json | undefined): Thinking | undefined {
  if (value === 'none') return { level: 'off' };
  const effort = asEffort(value);
  return effort && { level: 'enabled', effort };
}

export function budgetOf(thinking: Thinking): number {
  return thinking.budgetTokens ?? BUDGETS[thinking.effort ?? 'medium'];
}

/** One of the three words that every provider knows; nothing when the model is left to decide. */
export function commonEffortOf(thinking: Thinking): 'low' | 'medium' | 'high' | undefined {
  const isLeftToModel = thinking.level === 'adaptive' && !thinking.effort && !thinking.budgetTokens;
  if (thinking.level === 'off' || isLeftToModel) return undefined;
  const budget = budgetOf(thinking);
  if (budget < 4096) return 'low';
  return budget < BUDGETS.high ? 'medium' : 'high';
}
