import { asObject, type JsonObject } from '../base/json/value';

/** A provider's own error, with its secrets taken out. */
export interface OriginalError {
  body: JsonObject;
  /** The client's error is this very error, and no summary of several. */
  isCause?: boolean;
}

export interface ClientErrorDetails {
  original?: OriginalError;
  param?: string;
  retryAfterSeconds?: number;
}

/** An error for the caller, which each protocol renders in its own shape. */
export class ClientError extends Error {
  readonly status: number;
  readonly code: string;
  readonly details: ClientErrorDetails;

  constructor(status: number, code: string, message: string, details: ClientErrorDetails = {}) {
    super(message);
    this.name = 'ClientError';
    this.status = status;
    this.code = code;
    this.details = details;
  }
}

const OVERFLOW_CODE = 'context_length_exceeded';

export function invalidRequest(message: string, param?: string): ClientError {
  return new ClientError(400, 'invalid_request', message, { param });
}

/** Each assistant knows an overflow by different words. This wording has all of them, so each compacts. */
export function overflowError(tokens: number, limit: number): ClientError {
  const asAnthropic = `prompt is too long: ${tokens} tokens > ${limit} maximum.`;
  const asOpenAi = `This model's maximum context length is ${limit} tokens (${OVERFLOW_CODE})`;
  return new ClientError(400, OVERFLOW_CODE, `${asAnthropic} ${asOpenAi}`);
}

/** The earlier turns of a request with `previous_response_id` are out of reach. */
export function cannotContinue(cause: string): ClientError {
  const fix =
    'Turn off stored responses in the client ("statefulResponses": false in VS Code), so that it sends the whole conversation and no "previous_response_id".';
  return new ClientError(400, 'previous_response_not_found', `${cause} ${fix}`, {
    param: 'previous_response_id',
  });
}

/** Thrown while writing a request that the target's protocol or model can't express. */
export class InexpressibleError extends Error {
  readonly fix: string;

  constructor(what: string, fix = 'Remove that, or use a target that takes it.') {
    super(what);
    this.fix = fix;
  }
}

/** Adds to a written error what else the provider's own had, such as its details and the id of its request. */
export function withOriginal(
  written: JsonObject & { error: JsonObject },
  { details: { original } }: ClientError,
): JsonObject {
  const theirs = asObject(original?.body.error);
  if (!original || !theirs) return written;
  const isSameShape = original.body.type === written.type;
  const type =
    original.isCause && isSameShape && typeof theirs.type === 'string' ? theirs.type : written.error.type;
  return { ...(isSameShape && original.body), ...written, error: { ...theirs, ...written.error, type } };
}
