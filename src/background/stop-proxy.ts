import { setTimeout as delay } from 'node:timers/promises';
import { connectToOwner } from '../admin-client/admin-client';
import { SECOND } from '../base/clock';
import { codeOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import { currentClaim, isRunning } from '../server/owner/claims';

/** A little more than the proxy gives its answers to finish. */
const EXIT_PATIENCE_MS = 35 * SECOND;
const EXIT_POLL_MS = 25;

/** False when none runs. It is asked over a proved connection, since a process id may have been reused. */
export async function stopProxy(home: Home, env: NodeJS.ProcessEnv): Promise<boolean> {
  const claim = currentClaim(home);
  const proxy = claim && (await connectToOwner(home, env, claim.url));
  if (!proxy) return false;
  try {
    await proxy.call('POST', '/admin/stop', { instance: claim.instance });
  } catch (error) {
    if (codeOf(error) !== 'unknown_route') throw error;
    const fix = 'Press Ctrl+C in its terminal, or close the editor window that runs it.';
    throw new UserError(
      'unknown_route',
      `The proxy (process ${claim.pid}) is too old to be stopped from here. ${fix}`,
    );
  }
  const deadline = performance.now() + EXIT_PATIENCE_MS;
  while (isRunning(claim.pid) && performance.now() < deadline) await delay(EXIT_POLL_MS);
  return true;
}
