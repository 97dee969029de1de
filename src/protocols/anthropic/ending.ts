// How an answer ends: its stop reason and its usage.
import { asNumber, asObject, asString, type JsonObject } from '../../base/json/value';
import { isCutShort, meaningOfEnding } from '../answer/endings';
import type { Finish, FinishReason, Usage } from '../events';
import { reportedCost } from '../reported-cost';

const STOP_REASONS: Record<FinishReason, string> = {
  stop: 'end_turn',
  tool_calls: 'tool_use',
  length: 'max_tokens',
  content_filter: 'refusal',
};

/** Here `input_tokens` counts only what was neither read from the cache nor written to it. */
function readUsage(usage: JsonObject): Usage {
  const cachedTokens = asNumber(usage.cache_read_input_tokens);
  const cacheWriteTokens = asNumber(usage.cache_creation_input_tokens);
  return {
    inputTokens: (asNumber(usage.input_tokens) ?? 0) + (cachedTokens ?? 0) + (cacheWriteTokens ?? 0),
    outputTokens: asNumber(usage.output_tokens) ?? 0,
    cachedTokens,
    cacheWriteTokens,
    longCacheWriteTokens: asNumber(asObject(usage.cache_creation)?.ephemeral_1h_input_tokens),
    costUsd: reportedCost(usage),
    reasoningTokens: asNumber(asObject(usage.output_tokens_details)?.thinking_tokens),
  };
}

/** The SDK needs usage in every answer, so usage that is not known is written as zeros. */
export function writeUsage(usage?: Usage): JsonObject {
  const { inputTokens = 0, outputTokens = 0, cachedTokens = 0, cacheWriteTokens = 0 } = usage ?? {};
  const unread = Math.max(inputTokens - cachedTokens, 0);
  // Some providers count a token that was written to the cache as read from it too.
  const written = Math.min(cacheWriteTokens, unread);
  return {
    input_tokens: unread - written,
    cache_creation_input_tokens: written,
    cache_read_input_tokens: cachedTokens,
    output_tokens: outputTokens,
    output_tokens_details: usage?.reasoningTokens ? { thinking_tokens: usage.reasoningTokens } : undefined,
  };
}

/** A plain stop after a tool call becomes `tool_use`, or an agent that checks it never runs the tool. */
export function repairedStopReason(ending: JsonObject, hasCalls: boolean): string {
  const reason = asString(ending.stop_reason) || 'end_turn';
  return reason === 'end_turn' && hasCalls ? 'tool_use' : reason;
}

export function readFinish(ending: JsonObject, usage: JsonObject | undefined): Finish {
  const stated = asString(ending.stop_reason) ?? 'end_turn';
  const meaning = meaningOfEnding(stated);
  const stop = stated === 'tool_use' ? 'tool_calls' : 'stop';
  return {
    type: 'finish',
    reason: isCutShort(meaning) ? meaning : stop,
    stopSequence: asString(ending.stop_sequence),
    usage: usage && readUsage(usage),
    // Anthropic adds stop reasons for new ways of not finishing.
    failedAs: meaning === 'failed' || meaning === 'unknown' ? stated : undefined,
  };
}

export function writeEnding({ reason, stopSequence }: Finish): JsonObject {
  if (reason === 'stop' && stopSequence) return { stop_reason: 'stop_sequence', stop_sequence: stopSequence };
  return { stop_reason: STOP_REASONS[reason], stop_sequence: null };
}
