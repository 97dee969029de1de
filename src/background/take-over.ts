import { setTimeout as delay } from 'node:timers/promises';
import { connectToOwner } from '../admin-client/admin-client';
import { codeOf } from '../base/thrown';
import type { Home } from '../config/home';
import type { Claim } from '../server/owner/claims';

const BUSY_PAUSE_MS = 250;

/** Resolves once the home's owner has agreed to go, or has gone. Rejects with `staying` if it won't. */
export async function askOwnerToLeave(
  home: Home,
  env: NodeJS.ProcessEnv,
  { url, instance }: Claim,
  providers: string[],
): Promise<void> {
  while (true) {
    try {
      const owner = await connectToOwner(home, env, url);
      await owner?.call('POST', '/admin/hand-over', { instance, providers });
      return;
    } catch (error) {
      if (codeOf(error) === 'proxy_unreachable') return;
      if (codeOf(error) !== 'busy') throw error;
      await delay(BUSY_PAUSE_MS);
    }
  }
}
