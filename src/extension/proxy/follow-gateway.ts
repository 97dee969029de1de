import { connectToGateway } from '../../admin-client/admin-client';
import { sleep, systemClock } from '../../base/clock';
import { messageOf } from '../../base/thrown';
import type { Problem } from './proxy-status';
import { toProblem } from './to-problem';
import { type StatusReporter, type WatchOptions, watchState } from './watch-state';

const RETRY_DELAYS_MS = [50, 500, 1000, 2000, 5000];
const LONGEST_DELAY_MS = 10_000;
/** A gateway that is being redeployed is back before anyone needs to hear of it. */
const QUIET_FAILURES = 3;

export interface Gateway {
  url: string;
  /** Whom the gateway names as the author of writes. */
  user?: string;
  /** Rejects with what to do when there is none. */
  adminToken(): Promise<string>;
}

/** Shows a remote gateway until `signal` aborts, or until only the user can help. It never starts a proxy. */
export async function followGateway(
  gateway: Gateway,
  options: WatchOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<void> {
  let failures = 0;
  while (!signal.aborted) {
    let problem = unreachable(gateway, 'It closed the connection.');
    try {
      const admin = await connectToGateway(gateway.url, await gateway.adminToken(), gateway.user);
      const answered = await watchState(admin, 'gateway', options, report, signal);
      if (answered) failures = 0;
    } catch (error) {
      problem = describeFailure(gateway, error);
    }
    if (signal.aborted) return;
    const isFinal = problem.code !== 'gateway_unreachable';
    if (isFinal || failures === QUIET_FAILURES) options.log('error', problem.message);
    report(isFinal || failures >= QUIET_FAILURES ? { kind: 'stopped', problem } : { kind: 'starting' });
    if (isFinal) return;
    await sleep(systemClock, RETRY_DELAYS_MS[failures++] ?? LONGEST_DELAY_MS, signal);
  }
}

function describeFailure(gateway: Gateway, error: unknown): Problem {
  const problem = toProblem(error);
  if (problem.code === 'gateway_secrets' || problem.code === 'gateway_url') return problem;
  if (problem.code !== 'invalid_api_key') return unreachable(gateway, messageOf(error));
  return { code: 'gateway_secrets', message: `The gateway at ${gateway.url} refused the admin token.` };
}

function unreachable({ url }: Gateway, reason: string): Problem {
  return { code: 'gateway_unreachable', message: `Can't follow the gateway at ${url}. ${reason}` };
}
