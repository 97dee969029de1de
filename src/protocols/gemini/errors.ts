import type { JsonObject } from '../../base/json/value';
import type { ClientError } from '../client-error';

const STATUS_NAMES: Record<number, string> = {
  401: 'UNAUTHENTICATED',
  403: 'PERMISSION_DENIED',
  404: 'NOT_FOUND',
  409: 'ABORTED',
  424: 'FAILED_PRECONDITION',
  429: 'RESOURCE_EXHAUSTED',
  503: 'UNAVAILABLE',
  504: 'DEADLINE_EXCEEDED',
};

const DETAIL = 'type.googleapis.com/google.rpc.';

/** Clients of this protocol know an overflow by Google's own sentence. */
function withOverflowWording(message: string): string {
  const [, tokens, limit] = /^prompt is too long: (\d+) tokens > (\d+)/.exec(message) ?? [];
  if (!limit) return message;
  return `The input token count (${tokens}) exceeds the maximum number of tokens allowed (${limit}). ${message}`;
}

export function writeError({
  status,
  code,
  message,
  details: { retryAfterSeconds },
}: ClientError): JsonObject {
  const details: JsonObject[] = [
    { '@type': `${DETAIL}ErrorInfo`, reason: code.toUpperCase(), domain: 'turnout' },
  ];
  // Gemini CLI ignores the Retry-After header.
  if (retryAfterSeconds !== undefined) {
    details.push({ '@type': `${DETAIL}RetryInfo`, retryDelay: `${retryAfterSeconds}s` });
  }
  const name = STATUS_NAMES[status] ?? (status >= 500 ? 'INTERNAL' : 'INVALID_ARGUMENT');
  return { error: { code: status, message: withOverflowWording(message), status: name, details } };
}
