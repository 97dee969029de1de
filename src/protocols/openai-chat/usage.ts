import { asNumber, asObject, type JsonObject } from '../../base/json/value';
import type { Usage } from '../events';
import type { ClientRequest, Destination } from '../protocol';
import { reportedCost } from '../reported-cost';

export function readUsage(holder: JsonObject): Usage | undefined {
  const usage = asObject(holder.usage) ?? asObject(asObject(holder.x_groq)?.usage);
  if (!usage) return undefined;
  const input = asObject(usage.prompt_tokens_details);
  return {
    inputTokens: asNumber(usage.prompt_tokens) ?? 0,
    outputTokens: asNumber(usage.completion_tokens) ?? 0,
    cachedTokens: asNumber(input?.cached_tokens) ?? asNumber(usage.prompt_cache_hit_tokens),
    cacheWriteTokens: asNumber(input?.cache_write_tokens),
    reasoningTokens: asNumber(asObject(usage.completion_tokens_details)?.reasoning_tokens),
    totalTokens: asNumber(usage.total_tokens),
    costUsd: reportedCost(usage),
  };
}

export function writeUsage(usage: Usage): JsonObject {
  return {
    prompt_tokens: usage.inputTokens,
    completion_tokens: usage.outputTokens,
    total_tokens: usage.totalTokens ?? usage.inputTokens + usage.outputTokens,
    prompt_tokens_details: {
      cached_tokens: usage.cachedTokens ?? 0,
      cache_write_tokens: usage.cacheWriteTokens,
    },
    completion_tokens_details: { reasoning_tokens: usage.reasoningTokens ?? 0 },
  };
}

/** Chat is the one protocol whose streams report usage only when asked. */
export function getsNoUsage(
  { protocol, stream, document }: ClientRequest,
  destination: Destination,
): boolean {
  const isChatStream = stream && protocol === 'openai-chat' && destination.protocol === protocol;
  return isChatStream && asObject(document.value.stream_options)?.include_usage !== true;
}
