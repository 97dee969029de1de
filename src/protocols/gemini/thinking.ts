// Gemini 2.5 is told how much to think in tokens, and later models with a word.
import { asNumber, asString, type JsonObject } from '../../base/json/value';
import type { Thinking } from '../conversation';
import { effortFor } from '../efforts';
import type { Destination } from '../protocol';
import { budgetOf, thinkingFromEffort } from '../thinking';
import { field } from './fields';
import { isBeforeGemini3 } from './models';

/** What every model of 2.5 takes. */
const BUDGET_RANGE = { min: 512, max: 24_576 };
/** 2.5 Pro can't stop thinking. */
const LEAST_OF_PRO = 128;
const LEFT_TO_MODEL = -1;
const CANNOT_THINK = /gemini-(1\.|2\.0)|gemma-[123]/;

export function readThinking(config: JsonObject | undefined): Thinking | undefined {
  const byWord = thinkingFromEffort(asString(field(config, 'thinkingLevel'))?.toLowerCase());
  if (byWord) return byWord;
  const budgetTokens = asNumber(field(config, 'thinkingBudget'));
  if (budgetTokens === undefined) return field(config, 'includeThoughts') ? { level: 'adaptive' } : undefined;
  if (budgetTokens === 0) return { level: 'off' };
  return budgetTokens < 0 ? { level: 'adaptive' } : { level: 'enabled', budgetTokens };
}

function writeBudget(thinking: Thinking, model: string): number {
  if (thinking.level === 'off') return model.includes('-pro') ? LEAST_OF_PRO : 0;
  if (thinking.level === 'adaptive' && !thinking.effort && !thinking.budgetTokens) return LEFT_TO_MODEL;
  return Math.min(Math.max(budgetOf(thinking), BUDGET_RANGE.min), BUDGET_RANGE.max);
}

export function writeThinking(
  thinking: Thinking | undefined,
  destination: Destination,
): JsonObject | undefined {
  const { model } = destination;
  if (!thinking || CANNOT_THINK.test(model)) return undefined;
  const includeThoughts = thinking.level !== 'off' || undefined;
  if (isBeforeGemini3(model)) return { includeThoughts, thinkingBudget: writeBudget(thinking, model) };
  const word = effortFor(thinking, destination);
  if (word === 'none') return { thinkingBudget: 0 };
  return { includeThoughts, thinkingLevel: word?.toUpperCase() };
}
