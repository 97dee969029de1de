// How well a target suits one request. What is unknown about a target never counts against it.
import type { Capability } from '../config/schema/facts';
import { costOf } from '../providers/price';
import type { Target } from '../providers/target';
import type { StrategyInput } from './strategies/strategy';

/** A typical answer. The request's own limit is no guide: assistants ask for tens of thousands. */
const EXPECTED_OUTPUT_TOKENS = 500;

function neededCapabilities({ features, conversation, history }: StrategyInput): Capability[] {
  const needed: Capability[] = [];
  if (features.has_tools || features.has_tool_calls) needed.push('tool_calls');
  if (features.has_images) needed.push('vision');
  // After a broken answer, one without reasoning is better than the same target again.
  const wantsReasoning = (conversation?.settings.thinking?.level ?? 'off') !== 'off';
  if (wantsReasoning && history.brokeAt === undefined) needed.push('reasoning');
  return needed;
}

/** What the request needs and the target is known to lack. */
export function shortfallOf({ facts }: Target, input: StrategyInput): string | undefined {
  const { features, tokenCeiling } = input;
  const window = facts.maxContext ?? Infinity;
  if (window < tokenCeiling && window < features.total_tokens) {
    return `Its context window of ${window} tokens is too small for about ${features.total_tokens}`;
  }
  const needed = neededCapabilities(input);
  if (needed.length === 0) return undefined;
  const lacking = needed.filter((capability) => facts.capabilities[capability] === false);
  return lacking.length === 0 ? undefined : `It lacks ${lacking.join(' and ')}`;
}

/** The needed capabilities that it has, less those that it lacks. */
export function capabilityBalance({ facts }: Target, input: StrategyInput): number {
  const known = neededCapabilities(input).flatMap((capability) => facts.capabilities[capability] ?? []);
  return known.reduce((balance, has) => balance + (has ? 1 : -1), 0);
}

/** In USD. Nothing when its price is unknown. */
export function expectedCost({ id, facts }: Target, input: StrategyInput): number | undefined {
  const { features, history, conversation } = input;
  const inputTokens = features.total_tokens;
  const cachedTokens = history.warmAt === id ? Math.min(history.warmTokens ?? inputTokens, inputTokens) : 0;
  const outputTokens = Math.min(conversation?.settings.maxTokens ?? Infinity, EXPECTED_OUTPUT_TOKENS);
  return costOf(facts.price, { inputTokens, cachedTokens, outputTokens });
}
