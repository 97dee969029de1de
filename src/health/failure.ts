import type { OriginalError } from '../protocols/client-error';
import type { Overflow } from './token-figures';

/** One kind for each row of the failure table. */
export type FailureKind =
  | 'outage'
  | 'timeout'
  | 'rate_limit'
  | 'quota'
  | 'auth'
  | 'not_found'
  | 'overflow'
  | 'repairable'
  | 'refusal'
  | 'bad_request';

export interface Failure {
  kind: FailureKind;
  /** For the log and the UI. It holds no key and no prompt. */
  reason: string;
  status?: number;
  /** The provider's own words, which may quote the request. They go to its sender only. */
  message?: string;
  code?: string;
  param?: string;
  /** How long the provider asked us to wait. */
  waitMs?: number;
  /** The provider said that asking again would not help. */
  forbidsRetry?: boolean;
  original?: OriginalError;
  /** Where the error came and what it said, as far as the log may show it. */
  evidence?: string;
  /** Its words told nothing, so its status alone decided its kind. */
  isByStatus?: boolean;
  /** It goes back to the client, and the request is offered to no other target. */
  isFinal?: boolean;
  /** The same target's refusal of the request as it came, before any repair. */
  first?: Failure;
  overflow?: Overflow;
}

export const SUMMARIES: Record<FailureKind, string> = {
  outage: 'The provider failed',
  timeout: 'The provider timed out',
  rate_limit: 'Rate limited',
  quota: 'Quota or credit is spent; add credit or wait for the reset',
  auth: 'The key was refused; check the provider\'s "api_key"',
  not_found: 'Model or address not found; check the model name and "base_url"',
  overflow: "The conversation is too long for this model's context window",
  repairable: 'A part of the request was refused',
  refusal: "This target can't serve this request",
  bad_request: 'The provider rejected the request',
};

/** The same error, seen to be of another kind. */
export function withKind(failure: Failure, kind: FailureKind): Failure {
  return { ...failure, kind, reason: `${SUMMARIES[kind]} (${failure.evidence})` };
}

/** Whether it says something about the request, and nothing about the target's health. */
export function isAboutRequest(kind: FailureKind): boolean {
  return kind === 'overflow' || kind === 'repairable' || kind === 'refusal' || kind === 'bad_request';
}

/** Another key of the same pool may fare better. */
export function isAboutKey(kind: FailureKind): boolean {
  return kind === 'rate_limit' || kind === 'quota' || kind === 'auth' || kind === 'not_found';
}
