import { setTimeout as delay } from 'node:timers/promises';
import { type Cancel, type Clock, SECOND } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Log } from '../base/log';
import { messageOf } from '../base/thrown';
import type { Database } from './database';
import type { Mirror } from './mirrors/mirror';
import { Workspaces } from './workspaces/workspaces';

export interface StoreOptions {
  database: Database;
  mirrors: Mirror[];
  clock: Clock;
  log: Log;
}

const SAVE_DELAY_MS = 2 * SECOND;
/** Two of these, one to write and one to read, bring a change to every other process. */
const SHARED_INTERVAL_MS = 400;
const SHARED_LOAD_WAIT_MS = 2 * SECOND;

/** Saves the mirrors soon after they change, and brings in what other processes have written. */
export class Store {
  readonly workspaces: Workspaces;
  readonly problemChanged = new Emitter();
  problem?: string;
  private readonly options: StoreOptions;
  private watchers: Cancel[] = [];
  private cancelTimer?: Cancel;
  private syncing: Promise<void> = Promise.resolve();
  private isClosed = false;

  constructor(options: StoreOptions) {
    this.options = options;
    this.workspaces = new Workspaces(options.database, () => this.report());
  }

  /** A shared database that is slow to answer is not waited for. */
  async load(): Promise<void> {
    const { database, mirrors } = this.options;
    this.watchers = mirrors.map((mirror) => mirror.watch(() => this.schedule()));
    if (database.isShared) {
      await Promise.race([this.sync(), delay(SHARED_LOAD_WAIT_MS, undefined, { ref: false })]);
      return;
    }
    await this.attempt(async () => {
      await this.workspaces.leases.releaseLeftovers();
      await this.pull();
    });
  }

  /** Never rejects: what could not be saved stays owed, and `problem` says why. */
  sync(): Promise<void> {
    this.syncing = this.syncing.then(async () => {
      // Only now may another be scheduled, so a database that hangs never has more than one waiting.
      this.cancelTimer?.();
      this.cancelTimer = undefined;
      const { isShared } = this.options.database;
      const isSaved = await this.attempt(async () => {
        await this.push();
        if (isShared) await this.pull();
      });
      if (isShared || !isSaved) this.schedule();
    });
    return this.syncing;
  }

  /** Writes a store of its own file once more, though nothing in it has changed. Never rejects. */
  async saveAgain(): Promise<void> {
    const { database } = this.options;
    if (!database.isShared) await this.attempt(() => database.transaction(() => Promise.resolve()));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const stopWatching of this.watchers) stopWatching();
    await this.sync();
    await this.options.database.close();
  }

  private schedule(): void {
    if (this.cancelTimer || this.isClosed) return;
    const { clock, database } = this.options;
    const delayMs = database.isShared ? SHARED_INTERVAL_MS : SAVE_DELAY_MS;
    this.cancelTimer = clock.after(delayMs, () => void this.sync());
  }

  private async push(): Promise<void> {
    const { database, mirrors } = this.options;
    const owed = mirrors.flatMap((mirror) => mirror.takeChanges() ?? []);
    if (owed.length === 0) return;
    try {
      await database.transaction(async (query) => {
        for (const changes of owed) await changes.write(query);
      });
    } catch (error) {
      for (const changes of owed) changes.putBack();
      throw error;
    }
  }

  private async pull(): Promise<void> {
    const { database, mirrors } = this.options;
    await this.workspaces.refresh();
    await this.workspaces.leases.releaseStranded();
    for (const mirror of mirrors) await mirror.pull(database.read);
  }

  private async attempt(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      this.report();
      return true;
    } catch (error) {
      this.report(`The store failed: ${messageOf(error)}`);
      return false;
    }
  }

  private report(unexplained?: string): void {
    const problem = this.options.database.problem ?? unexplained;
    if (problem === this.problem) return;
    this.problem = problem;
    this.options.log(problem ? 'error' : 'info', problem ?? 'The store works again.');
    this.problemChanged.emit();
  }
}
