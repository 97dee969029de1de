// The worker thread's entry. It is bundled on its own, so the extension host never loads the proxy.
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ordersForSuccessor } from '../../background/orders';
import { startBackground } from '../../background/start-background';
import { askOwnerToLeave } from '../../background/take-over';
import { ignoringCase } from '../../base/ignore-case';
import type { Log } from '../../base/log';
import { messageOf } from '../../base/thrown';
import { loadProxy } from '../../server/load-proxy';
import type { Claim } from '../../server/owner/claims';
import type { RunningProxy } from '../../server/start-proxy';
import { toProblem } from './to-problem';
import type { MessageFromWorker, MessageToWorker, WorkerInput } from './worker-messages';

/** This proxy goes on answering until the background process is ready for its port. */
async function moveToBackground(proxy: RunningProxy, limitMs: number): Promise<void> {
  const { departure, engine } = proxy.app;
  departure.handOverTiming = 'at-once';
  engine.log('info', 'The proxy moves to a background process.');
  const started = startBackground(ordersForSuccessor(proxy)).catch((error: unknown) => {
    engine.log('error', `The proxy could not move to the background. ${messageOf(error)}`);
  });
  await Promise.race([departure.asked, started, delay(limitMs)]);
}

async function serveUntilStopped(host: MessagePort, input: WorkerInput): Promise<void> {
  const { home, editorSecrets, takesOver } = input;
  const env = process.platform === 'win32' ? ignoringCase(process.env) : process.env;
  const send = (message: MessageFromWorker): void => host.postMessage(message);
  const log: Log = (level, message) => send({ type: 'log', level, message });
  const stopRequested = once(host, 'message') as Promise<[MessageToWorker]>;
  const askUntilStopped = (owner: Claim, providers: string[]): Promise<void> =>
    Promise.race([
      askOwnerToLeave(home, env, owner, providers),
      stopRequested.then(() => Promise.reject(new Error('The window closed first.'))),
    ]);

  const { startProxy } = await loadProxy();
  let proxy: RunningProxy;
  try {
    proxy = await startProxy({
      home,
      env,
      log,
      editorSecrets,
      findsOllama: true,
      runsIn: 'window',
      askOwnerToLeave: takesOver ? askUntilStopped : undefined,
    });
  } catch (error) {
    const { readConfig } = await import('../../config/live-config');
    const source = { path: home.configPath, required: false, demo: false, env };
    send({
      type: 'refused',
      problem: { ...toProblem(error), configProblems: readConfig(source).status.problems },
    });
    return;
  }
  send({ type: 'started', url: proxy.url });
  const [{ keepRunning, withinMs }] = await stopRequested;
  const deadline = performance.now() + withinMs;
  if (keepRunning) await moveToBackground(proxy, withinMs);
  await proxy.close(Math.max(deadline - performance.now(), 0));
}

if (!parentPort) throw new Error('This file runs only as a worker thread of the extension.');
// In a worker, `exit` ends the thread alone. A rejection ends it too, and the host hears why.
void serveUntilStopped(parentPort, workerData as WorkerInput).then(() => process.exit(0));
