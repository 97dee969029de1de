// Why an answer ended, and its usage.
import { asNumber, type JsonObject } from '../../base/json/value';
import { type Ending, failedEnding, meaningOfEnding } from '../answer/endings';
import type { FinishReason, Usage } from '../events';

/** The words whose parts don't tell what they mean. */
const OWN_ENDINGS = new Map<string, Ending>([
  ['CONTINUATION', 'length'],
  ['LANGUAGE', 'content_filter'],
  ['MODEL_ARMOR', 'content_filter'],
]);

/** Google says `STOP` after tool calls too. */
export const FINISH_WORDS: Record<FinishReason, string> = {
  stop: 'STOP',
  tool_calls: 'STOP',
  length: 'MAX_TOKENS',
  content_filter: 'SAFETY',
};

/** Throws `UnsoundAnswerError`. Google has one word for success, so any that is unknown, or `OTHER`, is a failure. */
export function readEnding(word: string): FinishReason {
  const ending = OWN_ENDINGS.get(word) ?? meaningOfEnding(word);
  if (ending === 'failed' || ending === 'unknown') throw failedEnding(word);
  return ending;
}

export function readUsage(counts: JsonObject = {}): Usage | undefined {
  const prompt = asNumber(counts.promptTokenCount);
  const said = asNumber(counts.candidatesTokenCount);
  const reasoningTokens = asNumber(counts.thoughtsTokenCount);
  if (prompt === undefined && said === undefined) return undefined;
  return {
    inputTokens: (prompt ?? 0) + (asNumber(counts.toolUsePromptTokenCount) ?? 0),
    outputTokens: (said ?? 0) + (reasoningTokens ?? 0),
    cachedTokens: asNumber(counts.cachedContentTokenCount),
    reasoningTokens,
  };
}

export function writeUsage(usage: Usage): JsonObject {
  const { inputTokens, outputTokens, cachedTokens, reasoningTokens = 0 } = usage;
  const thoughts = Math.min(reasoningTokens, outputTokens);
  return {
    promptTokenCount: inputTokens,
    cachedContentTokenCount: cachedTokens || undefined,
    candidatesTokenCount: outputTokens - thoughts,
    thoughtsTokenCount: thoughts || undefined,
    totalTokenCount: usage.totalTokens ?? inputTokens + outputTokens,
  };
}
