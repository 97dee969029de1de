import { findProxy } from '../../admin-client/admin-client';
import { currentClaim } from '../../server/owner/claims';
import { type LocalOptions, ownProxy } from './own-proxy';
import type { Problem } from './proxy-status';
import { isNewerThanThis, takeBack } from './take-back';
import { type StatusReporter, watchState } from './watch-state';

const SILENT_OWNER: Problem = {
  code: 'home_in_use',
  message: 'Another window or `turnout serve` runs the proxy, but does not answer. Close or restart it.',
};

/**
 * Follows the home's proxy if one runs, else runs it, until that ends or `signal` aborts.
 * Resolves with nothing when a followed owner has simply gone.
 */
export async function ownOrFollow(
  options: LocalOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const owner = await findProxy(options.home, options.env);
  if (!owner) return ownProxy(options, report, signal);
  if (currentClaim(options.home)?.runsIn === 'background' && !isNewerThanThis(owner.version)) {
    return takeBack(owner, options, report, signal);
  }

  options.log('info', `Following the proxy at ${owner.url}, which another process runs.`);
  const answered = await watchState(owner, 'follower', options, report, signal);
  return answered ? undefined : SILENT_OWNER;
}
