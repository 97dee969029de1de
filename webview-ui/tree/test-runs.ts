import type { Badge } from '../../src/admin-client/words/badge';
import { formatLatency } from '../../src/admin-client/words/format';
import { targetName } from '../../src/admin-client/words/target-words';
import { messageOf } from '../../src/base/thrown';
import type { TargetState } from '../../src/server/admin/state-types';
import type { TestResult } from '../../src/server/providers/types';
import type { Host } from '../host';
import { isNotSetUp } from './row-actions';
import type { TreeNode } from './tree-node';

const RESULT_LIFETIME_MS = 60_000;

const running = (word: string): Badge => ({ icon: 'loading', word, tone: 'info' });
const ended = (ok: boolean, word: string): Badge =>
  ok ? { icon: 'check', word, tone: 'good' } : { icon: 'close', word, tone: 'error' };

/** Tests the targets under a row one at a time, and keeps a note of the progress for each row. */
export class TestRuns {
  private readonly notes = new Map<string, Badge>();
  /** By the id of the row that each was started on. */
  private readonly runs = new Map<string, AbortController>();

  constructor(
    private readonly host: Host,
    private readonly onChange: () => void,
  ) {}

  noteOn(rowId: string): Badge | undefined {
    return this.notes.get(rowId);
  }

  isRunning(rowId: string): boolean {
    return this.runs.has(rowId);
  }

  /** A request that is already on its way ends by itself, unheard. */
  stop(node: TreeNode): void {
    this.runs.get(node.id)?.abort();
    this.runs.delete(node.id);
    this.onChange();
  }

  /** Resolves with a summary, or with nothing when it was stopped. */
  async run(node: TreeNode): Promise<string | undefined> {
    const run = new AbortController();
    const rows = node.target ? [node] : node.children;
    const clearProgress = (): void => {
      for (const { id } of [node, ...rows]) if (this.notes.get(id)?.icon === 'loading') this.notes.delete(id);
    };
    run.signal.addEventListener('abort', clearProgress);
    this.runs.set(node.id, run);

    const queue = rows.flatMap(({ id, target }) => (target && !isNotSetUp(target) ? [{ id, target }] : []));
    let passed = 0;
    for (const [index, { id, target }] of queue.entries()) {
      this.notes.set(node.id, running(`Testing ${index + 1} of ${queue.length}…`));
      this.notes.set(id, running('Testing…'));
      this.onChange();
      const result = await this.test(target);
      if (run.signal.aborted) return undefined;
      if (result.tone === 'good') passed++;
      this.conclude(id, result);
    }

    this.runs.delete(node.id);
    if (!node.target)
      this.conclude(node.id, ended(passed === queue.length, `${passed} of ${queue.length} passed`));
    this.onChange();
    return this.noteOn(node.id)?.word;
  }

  private async test(target: TargetState): Promise<Badge> {
    const agent = target.key.slice(0, -`:${target.provider}:${target.model}`.length);
    try {
      const result = await this.host.perform({ type: 'test', agent, target: targetName(target) });
      const { ok, reason, duration_ms } = result as TestResult;
      return ended(ok, ok ? `Test passed in ${formatLatency(duration_ms)}` : `Test failed: ${reason}`);
    } catch (error) {
      return ended(false, `Not tested: ${messageOf(error)}`);
    }
  }

  private conclude(rowId: string, result: Badge): void {
    this.notes.set(rowId, result);
    setTimeout(() => {
      if (this.notes.get(rowId) !== result) return;
      this.notes.delete(rowId);
      this.onChange();
    }, RESULT_LIFETIME_MS);
  }
}
