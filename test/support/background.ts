// Background proxies outlive whatever started them, so the tests end them by the id in the home's claim.
import { readFileSync } from 'node:fs';
import { currentClaim, isRunning } from '../../src/server/owner/claims.ts';

export function endBackgroundProxy(home) {
  const claim = currentClaim(home);
  if (claim?.runsIn === 'background' && isRunning(claim.pid)) process.kill(claim.pid, 'SIGKILL');
}

/** What other programs of the same user can read of a process. Only Linux shows it as files. */
export function commandLineAndEnvironment(pid) {
  return ['cmdline', 'environ'].map((file) => readFileSync(`/proc/${pid}/${file}`, 'utf8')).join('\n');
}
