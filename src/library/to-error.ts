import { SECOND } from '../base/clock';
import type { AttemptRecord, RequestRecord } from '../dispatch/records/request-log';
import { isAboutRequest } from '../health/failure';
import type { ClientError } from '../protocols/client-error';
import { FallbackError, ProviderError, RoutingError } from './errors';

/** The statuses of the error that lists each target's reason. */
const ALL_FAILED_STATUSES = [424, 429, 503];

function isRejection({ outcome }: AttemptRecord): boolean {
  return outcome !== 'success' && outcome !== 'cancelled' && isAboutRequest(outcome);
}

/** Nothing for an attempt that did not fail. */
export function providerErrorOf(attempt: AttemptRecord, final?: ClientError): ProviderError | undefined {
  const { target, outcome, reason, status, retry_after_ms: retryAfterMs } = attempt;
  if (outcome === 'success' || outcome === 'cancelled') return undefined;
  // The log leaves out the provider's words on a request, which may quote it. Its sender may have them.
  const message = `${target}: ${final && isRejection(attempt) ? final.message : reason}`;
  const code = outcome === 'repairable' ? 'refusal' : outcome;
  return new ProviderError(code, message, { target, status, retryAfterMs, cause: final });
}

export function toLibraryError(error: ClientError, { attempts, order, target }: RequestRecord): Error {
  const failed = attempts.filter(({ outcome }) => outcome !== 'cancelled');
  const hasBroken = target !== null;
  const areAllDown = !hasBroken && ALL_FAILED_STATUSES.includes(error.status);
  if (areAllDown && order.length > 1 && failed.length > 0) {
    return new FallbackError(
      error.message,
      failed.flatMap((attempt) => providerErrorOf(attempt) ?? []),
    );
  }
  const decisive = (hasBroken || areAllDown ? undefined : failed.findLast(isRejection)) ?? failed.at(-1);
  const providerError = decisive && providerErrorOf(decisive, error);
  if (providerError) return providerError;
  const { retryAfterSeconds } = error.details;
  const retryAfterMs = retryAfterSeconds && retryAfterSeconds * SECOND;
  return new RoutingError('no_target_available', error.message, { cause: error, retryAfterMs });
}
