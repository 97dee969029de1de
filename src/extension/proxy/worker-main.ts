// The worker thread's entry. It is bundled on its own, so the extension host never loads the proxy.
import { once } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Log } from '../../base/log';
import { loadProxy } from '../../server/load-proxy';
import type { RunningProxy } from '../../server/start-proxy';
import { toProblem } from './to-problem';
import type { MessageFromWorker, MessageToWorker, WorkerInput } from './worker-messages';

async function serveUntilStopped(host: MessagePort, { home, editorSecrets }: WorkerInput): Promise<void> {
  const send = (message: MessageFromWorker): void => host.postMessage(message);
  const log: Log = (level, message) => send({ type: 'log', level, message });
  const stopRequested = once(host, 'message') as Promise<[MessageToWorker]>;

  const { startProxy } = await loadProxy();
  let proxy: RunningProxy;
  try {
    proxy = await startProxy({ home, env: process.env, log, editorSecrets, findsOllama: true });
  } catch (error) {
    const { readConfig } = await import('../../config/live-config');
    const source = { path: home.configPath, required: false, demo: false, env: process.env };
    send({
      type: 'refused',
      problem: { ...toProblem(error), configProblems: readConfig(source).status.problems },
    });
    return;
  }
  send({ type: 'started', url: proxy.url });
  const [{ drainMs }] = await stopRequested;
  await proxy.close(drainMs);
}

if (!parentPort) throw new Error('This file runs only as a worker thread of the extension.');
// In a worker, `exit` ends the thread alone. A rejection ends it too, and the host hears why.
void serveUntilStopped(parentPort, workerData as WorkerInput).then(() => process.exit(0));
