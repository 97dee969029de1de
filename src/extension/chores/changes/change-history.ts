import { revertText } from '../../../base/revert-text';
import { codeOf } from '../../../base/thrown';
import { UserError } from '../../../base/user-error';
import type { Draft } from '../edits/draft';
import { applyChange } from './apply-change';
import { type AppliedChange, type BeforeAndAfter, type Change, isEmpty, type Parts } from './change';

const MAX_CHANGES = 50;

function revertedText({ before, after }: BeforeAndAfter<string>, current: string): string {
  const reverted = revertText(before, after, current);
  if (reverted !== undefined) return reverted;
  const message = "That can't be undone, because the same lines have been edited since. Nothing was changed.";
  throw new UserError('config_changed', message);
}

function revertLayer(draft: Draft, { before, after }: BeforeAndAfter<Draft>): void {
  const agentsOf = (layer: Draft): string => layer.source(['agents']) ?? '';
  const agents = { before: agentsOf(before), after: agentsOf(after) };
  if (agents.before !== agents.after) draft.setSource(['agents'], revertedText(agents, agentsOf(draft)));
  // A switch that was made since stays.
  const active = ['active_agent'];
  if (draft.get(active) === after.get(active)) draft.set(active, before.get(active));
}

async function inverseOf({ providerKeys }: Parts, applied: AppliedChange): Promise<Change> {
  const { file, workspaces } = applied;
  const keys: Change['keys'] = {};
  for (const [name, { before, after }] of applied.keys) {
    if (((await providerKeys.storage.get(name)) ?? null) === after) keys[name] = before;
  }
  const revertFile = (draft: Draft): void => {
    if (file) draft.text = revertedText(file, draft.text);
  };
  return {
    summary: `Undone: ${applied.summary}`,
    file: file && revertFile,
    workspace(draft: Draft, name: string): void {
      const layer = workspaces.get(name);
      if (layer) revertLayer(draft, layer);
    },
    keys,
  };
}

/** Makes a window's changes one at a time, and remembers them. The keys that it needs for that stay in memory. */
export class ChangeHistory {
  private changes: AppliedChange[] = [];
  private count = 0;
  private queue: Promise<unknown> = Promise.resolve();

  make(parts: Parts, change: Change): Promise<AppliedChange> {
    return this.inTurn(async () => {
      const applied = this.begin(change);
      try {
        await applyChange(parts, change, applied);
        return applied;
      } finally {
        if (!isEmpty(applied)) this.changes = [...this.changes, applied].slice(-MAX_CHANGES);
      }
    });
  }

  /** Takes back that change, or else the last one. Gives its summary, or nothing when there is none to undo. */
  undo(parts: Parts, id?: number): Promise<string | undefined> {
    return this.inTurn(async () => {
      const applied = this.changes.findLast((one) => one.id === (id ?? one.id));
      if (!applied) return undefined;
      const inverse = await inverseOf(parts, applied);
      try {
        await applyChange(parts, inverse, this.begin(inverse));
      } catch (error) {
        // It must not stand in the way of the changes before it.
        if (codeOf(error) === 'config_changed') this.forget(applied);
        throw error;
      }
      this.forget(applied);
      return inverse.summary;
    });
  }

  private begin({ summary }: Change): AppliedChange {
    return { id: ++this.count, summary, sideEffects: [], workspaces: new Map(), keys: new Map() };
  }

  private forget(applied: AppliedChange): void {
    this.changes = this.changes.filter((other) => other !== applied);
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}
