import { type Badge, failure, good } from '../../src/admin-client/words/badge';
import type { AttemptRecord } from '../../src/dispatch/records/request-log';
import type { RequestResult } from '../../src/dispatch/records/usage-history';

const ANSWERED = good('answered');
const CANCELLED: Badge = { icon: 'circle-slash', word: 'cancelled', tone: 'muted' };

export const SKIPPED: Badge = { icon: 'debug-step-over', word: 'skipped', tone: 'muted' };

export const REQUEST_BADGES: Record<RequestResult, Badge> = {
  answered: ANSWERED,
  rescued: { icon: 'warning', word: 'rescued', tone: 'warning' },
  cancelled: CANCELLED,
  failed: failure('failed'),
  'turned away': { icon: 'shield', word: 'turned away', tone: 'error' },
};

export const ATTEMPT_BADGES: Record<AttemptRecord['outcome'], Badge> = {
  success: ANSWERED,
  cancelled: CANCELLED,
  outage: failure('outage'),
  timeout: failure('timed out'),
  rate_limit: failure('rate limited'),
  quota: failure('quota spent'),
  auth: failure('key refused'),
  not_found: failure('model not found'),
  overflow: failure('window too small'),
  repairable: { icon: 'wrench', word: 'refused a part', tone: 'warning' },
  refusal: failure('refused'),
  bad_request: failure('bad request'),
};
