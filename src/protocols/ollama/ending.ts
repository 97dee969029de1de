// The last line of an answer: why it ended, and its usage.

import { asNumber, asString, type JsonObject } from '../../base/json/value';
import { failedEnding, isCutShort, meaningOfEnding } from '../answer/endings';
import type { Finish, Usage } from '../events';

function readUsage(line: JsonObject): Usage | undefined {
  const inputTokens = asNumber(line.prompt_eval_count);
  const outputTokens = asNumber(line.eval_count);
  if (inputTokens === undefined && outputTokens === undefined) return undefined;
  return {
    inputTokens: inputTokens ?? 0,
    outputTokens: outputTokens ?? 0,
    cachedTokens: asNumber(line.prompt_eval_cached_count),
  };
}

/** Throws `UnsoundAnswerError`. */
export function readFinish(line: JsonObject, hasCalls: boolean): Finish {
  const stated = asString(line.done_reason) ?? 'stop';
  const meaning = meaningOfEnding(stated);
  if (meaning === 'failed') throw failedEnding(stated);
  const stop = hasCalls ? 'tool_calls' : 'stop';
  const reason = isCutShort(meaning) ? meaning : stop;
  return { type: 'finish', reason, usage: readUsage(line) };
}

/** Ollama says `stop` after tool calls too. */
export function writeEnding({ reason, usage }: Finish): JsonObject {
  return {
    done: true,
    done_reason: reason === 'tool_calls' ? 'stop' : reason,
    prompt_eval_count: usage?.inputTokens,
    prompt_eval_cached_count: usage?.cachedTokens || undefined,
    eval_count: usage?.outputTokens,
  };
}
