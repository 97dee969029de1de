import { findProxy } from '../../admin-client/admin-client';
import { sleep, systemClock } from '../../base/clock';
import type { Problem } from './proxy-status';
import { ProxyWorker, type WorkerOptions } from './proxy-worker';
import { type StatusReporter, type WatchOptions, watchState } from './watch-state';

export interface LocalOptions extends WorkerOptions, WatchOptions {
  /** A proxy starts with the editor's secrets, so that no request that is being retried finds a key missing. */
  readSecrets?(): Promise<Record<string, string>>;
  /** With this the proxy takes a running owner's place, and calls it once it has. */
  onTakenOver?(): void;
}

/** As the reason for an abort, it leaves the proxy running in a background process. */
export const KEEP_RUNNING = 'keep-running';

/** Keeps a proxy that hangs up at once from causing a busy loop. */
export const RECONNECT_MS = 50;

const SECRETS_PATIENCE_MS = 3000;

const SILENT_WORKER: Problem = { code: 'crashed', message: 'It stopped answering.' };

/** Runs the proxy in this window until it ends or `signal` aborts. */
export async function ownProxy(
  options: LocalOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<Problem | undefined> {
  const secrets = await readSecretsBriefly(options, signal);
  if (signal.aborted) return undefined;
  const worker = new ProxyWorker(options, {
    editorSecrets: secrets,
    takesOver: Boolean(options.onTakenOver),
  });
  const stop = (): void => void worker.stop(signal.reason === KEEP_RUNNING);
  signal.addEventListener('abort', stop);
  try {
    const url = await worker.started;
    if (url) options.onTakenOver?.();
    if (url) await watchOwnProxy(options, url, report, AbortSignal.any([signal, worker.gone]));
  } finally {
    signal.removeEventListener('abort', stop);
    await worker.stop();
  }
  return (await worker.ended) ?? SILENT_WORKER;
}

/** A locked keychain must not keep the proxy from starting. The secrets follow when it opens. */
async function readSecretsBriefly(
  { readSecrets }: LocalOptions,
  signal: AbortSignal,
): Promise<Record<string, string>> {
  const read = new AbortController();
  const patience = sleep(systemClock, SECRETS_PATIENCE_MS, AbortSignal.any([signal, read.signal]));
  const secrets = await Promise.race([readSecrets?.().catch(() => undefined), patience]);
  read.abort();
  return secrets ?? {};
}

/** Reconnects for as long as the proxy answers: a dropped connection is no reason to interrupt it. */
async function watchOwnProxy(
  options: LocalOptions,
  url: string,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<void> {
  const { home, env, log } = options;
  let admin = await findProxy(home, env, url);
  if (admin) log('info', `Serving ${admin.url}/v1 from this window.`);
  while (admin && (await watchState(admin, 'owner', options, report, signal))) {
    await sleep(systemClock, RECONNECT_MS, signal);
    admin = await findProxy(home, env, url);
  }
}
