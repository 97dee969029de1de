import type { Services } from '../services';
import type { Wizard } from '../wizard/wizard';
import type { Change } from './changes/change';
import type { Setup } from './changes/setup';
import type { ChoreSubject } from './chore-commands';

export interface ChoreContext {
  services: Services;
  setup: Setup;
  subject: ChoreSubject;
  wizard: Wizard;
}

/** What a command's questions have come to. */
export interface Chore {
  change: Change;
  /** Tells the user once the change is made. Default: a line in the status bar. */
  report?(summary: string, offerUndo: (message: string) => void): void | Promise<void>;
}

export type ChoreQuestions = (context: ChoreContext) => Promise<Chore>;

/** For a change that takes something away. */
export function withUndoButton(change: Change): Chore {
  return { change, report: (summary, offerUndo) => offerUndo(summary) };
}
