import type { Clock } from '../../base/clock';
import { codeOf, messageOf } from '../../base/thrown';
import { type Database, type Query, StoreError, type TransactionOptions } from '../database';
import type { RestingImage } from './resting-image';
import type { StoreFile } from './store-file';
import type { Order } from './thread-messages';

export interface OpeningTrouble {
  /** Why the file must never be written. */
  refusal?: string;
  /** What happened to the file that was there. */
  notice?: string;
}

const FIXES: Record<string, string> = {
  ENOSPC: 'The disk is full: free some space.',
  EDQUOT: 'The disk quota is used up: free some space.',
  home_in_use: 'Stop one of the two.',
};

function describeSaveFailure({ path }: StoreFile, error: unknown): string {
  const code = codeOf(error) ?? '';
  const cause = code.startsWith('E') ? code : messageOf(error);
  return `Can't save ${path} (${cause}). ${FIXES[code] ?? 'Make its folder writable.'} Model requests go on.`;
}

/** An old copy of a large store would wait for a full collection. In a new owner, the next small one frees it. */
function release({ buffer }: Uint8Array): void {
  structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
}

/** Takes one operation at a time, so that nobody sees a change that may yet fail to be saved. */
export class SqliteDatabase implements Database {
  readonly isShared = false;
  private readonly image: RestingImage;
  private readonly clock: Clock;
  private readonly file: StoreFile;
  private readonly trouble: OpeningTrouble;
  private saveProblem?: string;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  /** The bytes of the last save, for as long as the image has not changed since. */
  private saved?: Uint8Array;

  constructor(image: RestingImage, file: StoreFile, clock: Clock, trouble: OpeningTrouble) {
    this.image = image;
    image.inTurn = (work) => this.inTurn(work);
    this.file = file;
    this.clock = clock;
    this.trouble = trouble;
    try {
      file.assertOwner();
    } catch (error) {
      this.saveProblem = describeSaveFailure(file, error);
    }
  }

  get problem(): string | undefined {
    return this.trouble.refusal ?? this.saveProblem ?? this.trouble.notice;
  }

  readonly read: Query = (sql, values) => this.inTurn(() => this.query(sql, values));

  transaction<Result>(
    work: (query: Query) => Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result> {
    return this.inTurn(() => (options?.isFleeting ? this.apply(work) : this.applyAndSave(work)));
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      this.isClosed = true;
      // A thread that has ended holds nothing.
      await this.send({ type: 'close' }).catch(() => undefined);
    });
  }

  private readonly query: Query = (sql, values) =>
    this.send({ type: 'run', sql, values, now: this.clock.now() });

  private async send<Result = void>(order: Order): Promise<Result> {
    try {
      return await this.image.send<Result>(order);
    } catch (error) {
      // A statement's own failure is a plain error. This one means that the thread has ended.
      if (error instanceof StoreError) this.trouble.refusal = error.message;
      throw error;
    }
  }

  private inTurn<Result>(operation: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(() => {
      if (this.isClosed) throw new StoreError('Turnout is stopping. Try again in a moment.');
      return operation();
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async apply<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    this.saved = undefined;
    await this.query('BEGIN');
    try {
      const result = await work(this.query);
      await this.query('COMMIT');
      return result;
    } catch (error) {
      await this.query('ROLLBACK');
      throw error;
    }
  }

  private async applyAndSave<Result>(work: (query: Query) => Promise<Result>): Promise<Result> {
    if (this.trouble.refusal) throw new StoreError(this.trouble.refusal);
    // sql.js can only export what is committed, so a failed save is undone from a copy.
    const before = this.saved ?? (await this.send<Uint8Array>({ type: 'export' }));
    const result = await this.apply(work);
    try {
      const after = await this.send<Uint8Array>({ type: 'export' });
      await this.file.replace(after);
      this.saved = after;
    } catch (error) {
      await this.send({ type: 'revert', bytes: before });
      this.saveProblem = describeSaveFailure(this.file, error);
      throw new StoreError(this.saveProblem, { cause: error });
    }
    release(before);
    this.saveProblem = undefined;
    return result;
  }
}
