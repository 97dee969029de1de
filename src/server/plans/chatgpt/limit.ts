// Reads what the plan's service says about its limits.
import type { IncomingHttpHeaders } from 'node:http';
import { HOUR, MINUTE, SECOND } from '../../../base/clock';
import { parseObject } from '../../../base/json/parse-object';
import { asNumber, asObject, asString, type JsonObject } from '../../../base/json/value';
import type { PlanWindow } from '../types';
import type { Refusal } from './refusal';

export interface Limit {
  reason: string;
  ranOutAt: number;
  returnsAt: number;
  /** Codex gets it as it came if no agent can answer either. */
  answer: Refusal;
}

const UNSTATED_WAIT_MS = 30 * MINUTE;
/** A reset that is already past, by this machine's clock, must not send every request to the plan in vain. */
const SHORTEST_WAIT_MS = SECOND;
const LONGEST_WAIT_MS = 32 * 24 * HOUR;
/** Codex would sit out a longer wait, so that is a limit whatever it is called. */
const LONGEST_THROTTLE_MS = 5 * MINUTE;

const REASONS = new Map([
  ['usage_limit_reached', 'Its limit is reached'],
  ['usage_not_included', 'It does not include this use'],
  ['insufficient_quota', 'Its credits are spent'],
]);

function numberIn(headers: IncomingHttpHeaders, name: string): number | undefined {
  const value = Number.parseFloat(String(headers[name]));
  return Number.isFinite(value) ? value : undefined;
}

export function readWindows(headers: IncomingHttpHeaders): PlanWindow[] {
  return ['primary', 'secondary'].flatMap((rank) => {
    const used = numberIn(headers, `x-codex-${rank}-used-percent`);
    if (used === undefined) return [];
    const reset = new Date((numberIn(headers, `x-codex-${rank}-reset-at`) ?? Number.NaN) * SECOND);
    const minutes = numberIn(headers, `x-codex-${rank}-window-minutes`);
    return { minutes, used_percent: used, resets_at: reset.toJSON() ?? undefined };
  });
}

/** A span is better than a time, which depends on two clocks agreeing. */
function statedWaitMs(error: JsonObject, headers: IncomingHttpHeaders, now: number): number | undefined {
  const seconds = asNumber(error.resets_in_seconds);
  if (seconds !== undefined) return seconds * SECOND;
  const resetsAt = asNumber(error.resets_at);
  if (resetsAt !== undefined) return resetsAt * SECOND - now;
  const resets = readWindows(headers).flatMap(({ used_percent, resets_at }) =>
    used_percent >= 100 && resets_at ? Date.parse(resets_at) : [],
  );
  if (resets.length > 0) return Math.max(...resets) - now;
  const retryAfter = numberIn(headers, 'retry-after');
  return retryAfter === undefined ? undefined : retryAfter * SECOND;
}

/** Nothing for any other refusal, a short throttle included. */
export function readLimit(answer: Refusal, now: number): Limit | undefined {
  const error = asObject(parseObject(answer.body)?.error) ?? {};
  const named = REASONS.get(asString(error.type) ?? '') ?? REASONS.get(asString(error.code) ?? '');
  const waitMs = statedWaitMs(error, answer.headers, now);
  const isLongWait = answer.status === 429 && (waitMs ?? 0) > LONGEST_THROTTLE_MS;
  if (!named && !isLongWait) return undefined;
  const bounded = Math.min(Math.max(waitMs ?? UNSTATED_WAIT_MS, SHORTEST_WAIT_MS), LONGEST_WAIT_MS);
  return { reason: named ?? 'Its limit is reached', ranOutAt: now, returnsAt: now + bounded, answer };
}
