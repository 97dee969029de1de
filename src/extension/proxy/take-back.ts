// While a window is open the proxy runs in it, so a window takes a background process's place.
import type { AdminClient } from '../../admin-client/admin-client';
import { MINUTE, SECOND, sleep, systemClock } from '../../base/clock';
import { VERSION } from '../../base/version';
import { currentClaim } from '../../server/owner/claims';
import { type LocalOptions, ownProxy } from './own-proxy';
import type { Problem } from './proxy-status';
import { type StatusReporter, watchState } from './watch-state';

/** Most take-backs are over by then, and the background process is never shown. */
const FOLLOW_AFTER_MS = 2 * SECOND;
/** After a refusal, as for a broken config or a key that this window lacks. */
const RETRY_DELAYS_MS = [3 * SECOND, 10 * SECOND, 30 * SECOND];
const LONGEST_DELAY_MS = 5 * MINUTE;

/** A newer version may have written a store that this one can't open. */
export function isNewerThanThis(version: string): boolean {
  return version.localeCompare(VERSION, 'en', { numeric: true }) > 0;
}

/**
 * Shows the background proxy until this window has taken its place, then runs the proxy as `ownProxy` does.
 * Resolves with nothing when the background proxy goes in any other way.
 */
export async function takeBack(
  background: AdminClient,
  options: LocalOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const { home, log } = options;
  const instance = currentClaim(home)?.instance;
  const following = new AbortController();
  const whileFollowing = AbortSignal.any([signal, following.signal]);
  void sleep(systemClock, FOLLOW_AFTER_MS, whileFollowing)
    .then(() => watchState(background, 'follower', options, report, whileFollowing))
    .catch(() => false)
    .then(() => following.abort());

  let hasTakenOver = false;
  const onTakenOver = (): void => {
    hasTakenOver = true;
    following.abort();
  };
  try {
    for (let refusals = 0; !whileFollowing.aborted; refusals++) {
      const problem = await ownProxy({ ...options, onTakenOver }, report, signal);
      if (hasTakenOver) return problem;
      if (signal.aborted || currentClaim(home)?.instance !== instance) break;
      if (refusals === 0) log('info', `The proxy stays in the background for now. ${problem?.message}`);
      await sleep(systemClock, RETRY_DELAYS_MS[refusals] ?? LONGEST_DELAY_MS, whileFollowing);
    }
    return undefined;
  } finally {
    following.abort();
  }
}
