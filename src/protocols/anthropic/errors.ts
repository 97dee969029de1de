import type { JsonObject } from '../../base/json/value';
import { type ClientError, withOriginal } from '../client-error';

const OVERLOADED = 'overloaded_error';

const ERROR_TYPES: Record<number, string> = {
  401: 'authentication_error',
  402: 'billing_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  503: OVERLOADED,
  504: 'timeout_error',
  529: OVERLOADED,
};

/** Anthropic's own errors have no `code`, but some clients know a context overflow only by it. */
function errorBody(type: string, error: ClientError): JsonObject {
  return withOriginal({ type: 'error', error: { type, code: error.code, message: error.message } }, error);
}

export function writeError(error: ClientError): JsonObject {
  const general = error.status >= 500 ? 'api_error' : 'invalid_request_error';
  return errorBody(ERROR_TYPES[error.status] ?? general, error);
}

/** An error in a stream has no status, and overload is the type that clients take as a reason to retry. */
export function writeStreamError(error: ClientError): JsonObject {
  return error.status >= 500 ? errorBody(OVERLOADED, error) : writeError(error);
}
