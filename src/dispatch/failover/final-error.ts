// What the client is told when no target answered.
import { SECOND } from '../../base/clock';
import type { Cause } from '../../health/breaker';
import type { Failure } from '../../health/failure';
import { ClientError, overflowError } from '../../protocols/client-error';
import type { ClientRequest } from '../../protocols/protocol';
import type { Target } from '../../providers/target';

export interface Setback extends Pick<Cause, 'kind' | 'reason'> {
  target: Target;
  /** The provider said when it will be over. */
  hasKnownEnd: boolean;
  /** When a request would next be sent to it. */
  retryAt: number;
}

const BYTES_PER_TOKEN = 4;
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

/** The provider's own verdict on the request. */
export function rejectionError(
  target: Target,
  { status = 400, code, message, reason, param }: Failure,
): ClientError {
  return new ClientError(status, code ?? 'request_rejected', message || `${target.id}: ${reason}`, { param });
}

/** Clients read two numbers from an overflow. The provider's own are best, then the config's, then an estimate. */
export function compactionError(target: Target, failure: Failure, request: ClientRequest): ClientError {
  const text = (failure.message ?? '').replace(/\(ref:[^)]*\)|exceeded .{0,30} by \d+/g, '');
  const stated = [...text.matchAll(/(?<![\w.-])\d{3,}(?![\w-])/g)].slice(0, 2).map(Number);
  if (stated.length === 2 && stated[0] !== stated[1])
    return overflowError(Math.max(...stated), Math.min(...stated));
  const estimate = Math.ceil(request.document.bytes.length / BYTES_PER_TOKEN);
  const limit = stated[0] ?? target.facts.maxContext ?? Math.floor(estimate * 0.9);
  return overflowError(Math.max(estimate, limit + 1), limit);
}

/** Always one that clients retry. */
export function brokenAnswerError(target: Target, { reason }: Failure): ClientError {
  return new ClientError(
    503,
    'server_error',
    `The answer from ${target.id} broke off. Please retry. ${reason}`,
  );
}
