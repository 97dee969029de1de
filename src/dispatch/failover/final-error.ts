// What the client is told when no target answered.

import { SECOND } from '../../base/clock';
import type { Cause } from '../../health/breaker';
import type { Failure } from '../../health/failure';
import { ClientError, overflowError } from '../../protocols/client-error';
import { estimateTokens } from '../../protocols/estimate-tokens';
import type { ClientRequest } from '../../protocols/protocol';
import type { Target } from '../../providers/target';

export interface Setback extends Pick<Cause, 'kind' | 'reason'> {
  target: Target;
  /** The provider said when it will be over. */
  hasKnownEnd: boolean;
  /** When a request would next be sent to it. */
  retryAt: number;
}

const NOTHING_SELECTED = "Its selectors match no model. Check them and the providers' keys, or name a model.";

function needsUser({ kind, hasKnownEnd }: Setback): boolean {
  return kind === 'auth' || kind === 'not_found' || (kind === 'quota' && !hasKnownEnd);
}

export function allFailedError(agent: string, setbacks: Setback[], now: number): ClientError {
  const reasons =
    setbacks.map(({ target, reason }) => `${target.id}: ${reason}`).join(' | ') || NOTHING_SELECTED;
  const message = `No target of "${agent}" could answer. ${reasons}`;
  if (setbacks.every(needsUser)) return new ClientError(424, 'targets_need_attention', message);
  const passing = setbacks.filter((setback) => !needsUser(setback));
  const soonest = Math.min(...passing.map(({ retryAt }) => retryAt));
  const details = { retryAfterSeconds: Math.max(1, Math.ceil((soonest - now) / SECOND)) };
  const areAllLimited = setbacks.every(({ kind, target }) => kind === 'rate_limit' || target.unavailable);
  if (areAllLimited) return new ClientError(429, 'rate_limit_exceeded', message, details);
  return new ClientError(503, 'all_targets_failed', message, details);
}

/** The provider's own answer to the request as it came, before any repair. */
export function rejectionError(target: Target, failure: Failure): ClientError {
  const { status = 400, code, message, reason, param, original } = failure.first ?? failure;
  const details = { param, original: original && { ...original, isCause: true } };
  return new ClientError(status, code ?? 'request_rejected', message || `${target.id}: ${reason}`, details);
}

/** Clients read two numbers from an overflow. The provider's own are best, then the known window and an estimate. */
export function compactionError(
  target: Target,
  { overflow }: Failure,
  { conversation }: ClientRequest,
): ClientError {
  const prompt = overflow?.prompt ?? estimateTokens(conversation);
  const limit = overflow?.window ?? target.facts.maxContext ?? Math.floor(prompt * 0.9);
  // A prompt that fits has overflowed together with the answer that was asked for.
  const tokens =
    prompt > limit || !overflow?.isExact ? prompt : prompt + (conversation.settings.maxTokens ?? 0);
  return overflowError(Math.max(tokens, limit + 1), limit);
}

/** Always one that clients retry. */
export function brokenAnswerError(target: Target, { reason }: Failure): ClientError {
  return new ClientError(
    503,
    'server_error',
    `The answer from ${target.id} broke off. Please retry. ${reason}`,
  );
}
