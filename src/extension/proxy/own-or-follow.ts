import { sleep, systemClock } from '../../base/clock';
import { type AdminClient, findProxy } from '../../server/admin/admin-client';
import type { ProxyState } from '../../server/admin/state-types';
import type { Problem, Role } from './proxy-status';
import { ProxyWorker, type WorkerOptions } from './proxy-worker';

export type StateListener = (state: ProxyState, role: Role, admin: AdminClient) => void;

/** Keeps a proxy that hangs up at once from causing a busy loop. */
export const RECONNECT_MS = 50;

const SILENT_OWNER: Problem = {
  code: 'home_in_use',
  message: 'Another window or `turnout serve` runs the proxy, but does not answer. Close or restart it.',
};
const SILENT_WORKER: Problem = { code: 'crashed', message: 'It stopped answering.' };

/**
 * Follows the home's proxy if one runs, else runs it, until that ends or `signal` aborts.
 * Resolves with nothing when a followed owner has simply gone.
 */
export async function ownOrFollow(
  options: WorkerOptions,
  onState: StateListener,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const owner = await findProxy(options.home, options.env);
  if (signal.aborted) return undefined;
  if (!owner) return own(options, onState, signal);

  options.log('info', `Following the proxy at ${owner.url}, which another process runs.`);
  const answered = await watch(owner, 'follower', onState, signal);
  return answered ? undefined : SILENT_OWNER;
}

async function own(options: WorkerOptions, onState: StateListener, signal: AbortSignal): Promise<Problem> {
  const worker = new ProxyWorker(options);
  const stop = (): void => void worker.stop();
  signal.addEventListener('abort', stop);
  try {
    if (await worker.started) await watchOwnProxy(options, onState, AbortSignal.any([signal, worker.gone]));
  } finally {
    signal.removeEventListener('abort', stop);
    await worker.stop();
  }
  return (await worker.ended) ?? SILENT_WORKER;
}

/** Reconnects for as long as the proxy answers: a dropped connection is no reason to interrupt it. */
async function watchOwnProxy(
  { home, env, log }: WorkerOptions,
  onState: StateListener,
  signal: AbortSignal,
): Promise<void> {
  let admin = await findProxy(home, env);
  if (admin) log('info', `Serving ${admin.url}/v1 from this window.`);
  while (admin && (await watch(admin, 'owner', onState, signal))) {
    await sleep(systemClock, RECONNECT_MS, signal);
    admin = await findProxy(home, env);
  }
}

/** Resolves when the connection ends, with whether any state came over it. */
async function watch(
  admin: AdminClient,
  role: Role,
  onState: StateListener,
  signal: AbortSignal,
): Promise<boolean> {
  if (signal.aborted) return false;
  let answered = false;
  await admin.watch((state) => {
    answered = true;
    onState(state, role, admin);
  }, signal);
  return answered;
}
