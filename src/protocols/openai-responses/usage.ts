import { asNumber, asObject, type JsonObject } from '../../base/json/value';
import type { Usage } from '../events';
import { reportedCost } from '../reported-cost';

export function readUsage(response: JsonObject): Usage | undefined {
  const usage = asObject(response.usage);
  if (!usage) return undefined;
  const input = asObject(usage.input_tokens_details);
  return {
    inputTokens: asNumber(usage.input_tokens) ?? 0,
    outputTokens: asNumber(usage.output_tokens) ?? 0,
    cachedTokens: asNumber(input?.cached_tokens),
    cacheWriteTokens: asNumber(input?.cache_write_tokens),
    reasoningTokens: asNumber(asObject(usage.output_tokens_details)?.reasoning_tokens),
    totalTokens: asNumber(usage.total_tokens),
    costUsd: reportedCost(usage),
  };
}

export function writeUsage(usage: Usage): JsonObject {
  return {
    input_tokens: usage.inputTokens,
    input_tokens_details: {
      cached_tokens: usage.cachedTokens ?? 0,
      cache_write_tokens: usage.cacheWriteTokens,
    },
    output_tokens: usage.outputTokens,
    output_tokens_details: { reasoning_tokens: usage.reasoningTokens ?? 0 },
    total_tokens: usage.totalTokens ?? usage.inputTokens + usage.outputTokens,
  };
}
