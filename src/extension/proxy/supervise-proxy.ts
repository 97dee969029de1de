import { findProxy } from '../../admin-client/admin-client';
import { sleep, systemClock } from '../../base/clock';
import { stampOf } from '../../config/file/watch';
import { ownOrFollow } from './own-or-follow';
import { type LocalOptions, RECONNECT_MS } from './own-proxy';
import type { Problem } from './proxy-status';
import type { WorkerOptions } from './proxy-worker';
import { toProblem } from './to-problem';
import type { StatusReporter } from './watch-state';

/** The pauses before each new try. A problem that is not listed can't pass without the user. */
const RETRY_DELAYS_MS: Readonly<Record<string, readonly number[]>> = {
  crashed: [250, 1000, 3000, 10_000],
  // The owner is starting or saving, and does not answer yet or any more.
  home_in_use: [100, 200, 400, 500, 1000, 1000, 2000, 2000, 3000],
};
/** A proxy that has run for this long starts again with all its tries. */
const STABLE_AFTER_MS = 60_000;
const RECHECK_MS = 1000;
/** Nothing signals that a silent owner has gone, so its home is tried this often. */
const RECLAIM_HOME_MS = 10_000;

export interface SupervisorOptions extends LocalOptions {
  retryDelaysMs?: typeof RETRY_DELAYS_MS;
}

/** Keeps a proxy running for the home until `signal` aborts, and resolves once its own has saved. */
export async function superviseProxy(
  options: SupervisorOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<void> {
  const { log, retryDelaysMs = RETRY_DELAYS_MS } = options;
  const failures = new Map<string, number>();

  while (!signal.aborted) {
    // Taken before the try, so that a fix saved during it is not missed.
    const configStamp = await stampOf(options.home.configPath);
    const began = performance.now();
    const problem = await ownOrFollow(options, report, signal).catch(toProblem);
    if (signal.aborted) return;

    if (!problem || performance.now() - began > STABLE_AFTER_MS) failures.clear();
    if (!problem) {
      report({ kind: 'starting' });
      await sleep(systemClock, RECONNECT_MS, signal);
      continue;
    }

    const earlierFailures = failures.get(problem.code) ?? 0;
    failures.set(problem.code, earlierFailures + 1);
    const delayMs = retryDelaysMs[problem.code]?.[earlierFailures];
    if (delayMs !== undefined) {
      if (problem.code === 'crashed') log('warn', `The proxy stopped and will restart. ${problem.message}`);
      report({ kind: 'starting' });
      await sleep(systemClock, delayMs, signal);
      continue;
    }

    const final = problem.code === 'crashed' ? givingUp(problem, earlierFailures + 1) : problem;
    log('error', final.message);
    report({ kind: 'stopped', problem: final });
    await waitForChange(options, problem, configStamp, signal);
  }
}

function givingUp({ code, message }: Problem, crashes: number): Problem {
  const advice = 'See the log, then run "Turnout: Restart Proxy".';
  return { code, message: `The proxy stopped ${crashes} times in a row. ${message} ${advice}` };
}

/** Waits for a reason to try again: the config has changed, or the home's owner has. */
async function waitForChange(
  { home, env }: WorkerOptions,
  problem: Problem,
  configStamp: string,
  signal: AbortSignal,
): Promise<void> {
  if (problem.code === 'home_in_use') return sleep(systemClock, RECLAIM_HOME_MS, signal);
  // Checked on a timer, because file watchers miss saves by rename and changes on network drives.
  while (true) {
    await sleep(systemClock, RECHECK_MS, signal);
    if (signal.aborted || (await stampOf(home.configPath)) !== configStamp) return;
    const owner = await findProxy(home, env).catch(() => 'unproved');
    const hasOwnerChanged =
      problem.code === 'proxy_unproved' ? owner !== 'unproved' : typeof owner === 'object';
    if (hasOwnerChanged) return;
  }
}
