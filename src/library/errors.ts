// What the library throws. No message holds a key, and `code` is stable.
import type { FailureKind } from '../health/failure';

abstract class TurnoutError<Code extends string> extends Error {
  readonly code: Code;

  constructor(code: Code, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A config or an argument is wrong, `serve` can't have its home or its port, or a structured answer does not fit its schema. */
export class ValidationError extends TurnoutError<
  'invalid_config' | 'invalid_argument' | 'invalid_output' | 'home_unusable' | 'home_in_use' | 'port_in_use'
> {
  override readonly name = 'ValidationError';
}

/** Nothing was sent. */
export class RoutingError extends TurnoutError<'unknown_model' | 'no_target_available' | 'closed'> {
  override readonly name = 'RoutingError';
  /** With no target available: how long until one is, where waiting will help. */
  readonly retryAfterMs?: number;

  constructor(
    code: RoutingError['code'],
    message: string,
    details: { retryAfterMs?: number; cause?: unknown } = {},
  ) {
    super(code, message, details);
    this.retryAfterMs = details.retryAfterMs;
  }
}

/** A request that could be repaired is sent again, so that kind never reaches a caller. */
export type ProviderErrorCode = Exclude<FailureKind, 'repairable'>;

interface ProviderErrorDetails {
  target: string;
  status?: number;
  retryAfterMs?: number;
  cause?: unknown;
}

/** One target failed. */
export class ProviderError extends TurnoutError<ProviderErrorCode> {
  override readonly name = 'ProviderError';
  /** `provider/model` */
  readonly target: string;
  /** The provider's HTTP status. Absent after a timeout or a failed connection. */
  readonly status?: number;
  /** How long the provider asked to be left alone. */
  readonly retryAfterMs?: number;

  constructor(code: ProviderErrorCode, message: string, details: ProviderErrorDetails) {
    super(code, message, details.cause === undefined ? undefined : { cause: details.cause });
    this.target = details.target;
    this.status = details.status;
    this.retryAfterMs = details.retryAfterMs;
  }
}

/** Every target of an agent failed. Its `cause` is the last attempt. */
export class FallbackError extends TurnoutError<'all_targets_failed'> {
  override readonly name = 'FallbackError';
  /** In the order that they began, retries included. */
  readonly attempts: ProviderError[];

  constructor(message: string, attempts: ProviderError[]) {
    super('all_targets_failed', message, { cause: attempts.at(-1) });
    this.attempts = attempts;
  }
}

/** Some of a batch failed. Its `cause` is the first of those errors. */
export class BatchError<Result = unknown> extends TurnoutError<'batch_failed'> {
  override readonly name = 'BatchError';
  /** One for each input, `undefined` where it failed. */
  readonly results: (Result | undefined)[];
  /** In the order of the inputs. */
  readonly errors: { index: number; error: Error }[];

  constructor(results: (Result | undefined)[], errors: { index: number; error: Error }[]) {
    const [first] = errors;
    const summary = `${errors.length} of ${results.length} requests failed.`;
    super('batch_failed', `${summary} Number ${first?.index}: ${first?.error.message}`, {
      cause: first?.error,
    });
    this.results = results;
    this.errors = errors;
  }
}
