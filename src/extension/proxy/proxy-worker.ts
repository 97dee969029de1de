import { Worker } from 'node:worker_threads';
import type { Log } from '../../base/log';
import type { Home } from '../../config/home';
import type { Problem } from './proxy-status';
import type { MessageFromWorker, MessageToWorker, WorkerInput } from './worker-messages';

// The editor gives a closing extension 5 s, and the save comes after the drain.
const DRAIN_MS = 1500;
/** For the start of the background process and the drain together. It saves as it hands over. */
const HAND_OVER_MS = 4000;
const STOP_DEADLINE_MS = 4500;

export interface WorkerOptions {
  workerPath: string;
  home: Home;
  env: NodeJS.ProcessEnv;
  log: Log;
}

/** One life of the thread that runs the proxy. */
export class ProxyWorker {
  /** The proxy's URL once it listens; nothing if the thread ends first. */
  readonly started: Promise<string | undefined>;
  /** Resolves when the thread has ended, with the reason if it gave one. */
  readonly ended: Promise<Problem | undefined>;
  /** Aborts when the thread has ended. */
  readonly gone: AbortSignal;
  private readonly thread: Worker;

  constructor({ workerPath, home, env, log }: WorkerOptions, input: Omit<WorkerInput, 'home'>) {
    const workerData: WorkerInput = { home, ...input };
    this.thread = new Worker(workerPath, { name: 'turnout', workerData, env });

    const life = new AbortController();
    this.thread.once('exit', () => life.abort());
    this.gone = life.signal;

    let problem: Problem | undefined;
    this.thread.on('error', (error: unknown) => {
      const failure = error instanceof Error ? error : new Error(String(error));
      log('error', failure.stack ?? failure.message);
      problem = { code: 'crashed', message: failure.message };
    });
    this.ended = new Promise((resolve) => this.thread.once('exit', () => resolve(problem)));
    this.started = new Promise((resolve) => {
      this.thread.once('exit', () => resolve(undefined));
      this.thread.on('message', (message: MessageFromWorker) => {
        switch (message.type) {
          case 'started':
            return resolve(message.url);
          case 'log':
            return log(message.level, message.message);
          case 'refused':
            problem = message.problem;
        }
      });
    });
  }

  /** Lets the proxy drain and save, and ends the thread by force if that hangs. */
  async stop(keepRunning = false): Promise<void> {
    const request: MessageToWorker = {
      type: 'stop',
      keepRunning,
      withinMs: keepRunning ? HAND_OVER_MS : DRAIN_MS,
    };
    this.thread.postMessage(request);
    const deadline = setTimeout(() => void this.thread.terminate(), STOP_DEADLINE_MS);
    await this.ended;
    clearTimeout(deadline);
  }
}
