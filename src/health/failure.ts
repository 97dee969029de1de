import type { Quirks } from '../config/presets/quirks';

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

/** A change that would make the target accept the request. */
export interface Repair {
  /** The same repair is never tried twice for one request. */
  name: string;
  /** Remembered for the target. */
  quirks?: Quirks;
  withoutSignatures?: boolean;
}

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
  repair?: Repair;
}

/** Whether it says something about the request, and nothing about the target's health. */
export function isAboutRequest(kind: FailureKind): boolean {
  return kind === 'overflow' || kind === 'repairable' || kind === 'refusal' || kind === 'bad_request';
}

/** Another key of the same pool may fare better. */
export function isAboutKey(kind: FailureKind): boolean {
  return kind === 'rate_limit' || kind === 'quota' || kind === 'auth' || kind === 'not_found';
}
