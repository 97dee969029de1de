import type { Log } from '../../base/log';
import type { Home } from '../../config/home';
import type { Problem } from './proxy-status';

export interface WorkerInput {
  home: Home;
  editorSecrets: Record<string, string>;
  /** It takes the place of a background process. */
  takesOver: boolean;
}

export type MessageToWorker = { type: 'stop'; keepRunning: boolean; withinMs: number };

export type MessageFromWorker =
  | { type: 'started'; url: string }
  | { type: 'refused'; problem: Problem }
  | { type: 'log'; level: Parameters<Log>[0]; message: string };
