// What to send in place of a refused value, where leaving the member out would lose more.

import { closest } from 'fastest-levenshtein';
import { asObject, type Json } from '../../base/json/value';
import { figuresIn } from '../../health/token-figures';
import { budgetOf } from '../../protocols/thinking';
import { hasWord } from './mentions';
import type { Site } from './sites';

const EFFORTS = ['none', 'minimal', 'low', 'medium', 'high', 'xhigh', 'max'];
const COMMON_EFFORTS = ['low', 'medium', 'high'];
const LEAST_BUDGET = 1024;

function nearestEffort(sent: string, refusal: string): string | undefined {
  const offered = EFFORTS.filter((word) => word !== sent && hasWord(refusal, word) && word !== 'none');
  if (offered.length === 0 && COMMON_EFFORTS.includes(sent)) return undefined;
  const rank = EFFORTS.indexOf(closest(sent, EFFORTS));
  const distance = (word: string): number => Math.abs(EFFORTS.indexOf(word) - rank);
  // Of two that are as near, the higher.
  const choices = (offered.length > 0 ? offered : COMMON_EFFORTS).toReversed();
  return choices.sort((one, other) => distance(one) - distance(other))[0];
}

/** Each generation of Claude takes only one of the two ways to turn thinking on. */
function otherThinking(type: Json | undefined, outputLimit: number | undefined): Json | undefined {
  if (type === 'enabled') return { type: 'adaptive' };
  if (type !== 'adaptive') return undefined;
  const budget = Math.min(budgetOf({ level: 'enabled' }), Math.floor((outputLimit ?? Infinity) / 2));
  return { type: 'enabled', budget_tokens: Math.max(budget, LEAST_BUDGET) };
}

/** The bound that the error states for a thinking budget, or the least that it asks of an output limit. */
function nearestCount({ word }: Site, sent: number, refusal: string): number | undefined {
  if (/budget/i.test(word)) {
    const lower = figuresIn(refusal).filter((figure) => figure < sent);
    return lower.length > 0 ? Math.max(...lower) : undefined;
  }
  const least = Number(/(?:>=|at least|greater than or equal to) (\d+)/.exec(refusal)?.[1]);
  return /tokens/i.test(word) && least > sent && least <= LEAST_BUDGET ? least : undefined;
}

/** Nothing when the member can only be left out. */
export function nearestValue(site: Site, refusal: string, outputLimit: number | undefined): Json | undefined {
  const { place, word, value } = site;
  if (place === 'thinking' && hasWord(refusal, 'adaptive')) {
    return otherThinking(asObject(value)?.type, outputLimit);
  }
  if (typeof value === 'number') return nearestCount(site, value, refusal);
  if (typeof value !== 'string' || !/effort$|^think$|^thinking_?level$/i.test(word)) return undefined;
  const nearest = nearestEffort(value.toLowerCase(), refusal);
  return value === value.toUpperCase() ? nearest?.toUpperCase() : nearest;
}
