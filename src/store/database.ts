export type SqlValue = string | number | null;

/** Values go in as `$1`, `$2` and so on. `now_ms()` is the database's own clock. */
export type Query = <Row = unknown>(sql: string, values?: SqlValue[]) => Promise<Row[]>;

export interface TransactionOptions {
  /** The change may be lost in a crash, so it need not wait for the disk. */
  isFleeting?: boolean;
}

export interface Database {
  /** Other processes write to it too. */
  readonly isShared: boolean;
  /** Set while it can't be read or saved, or after damage was found: the cause and the fix. */
  readonly problem?: string;
  read: Query;
  /** Resolves once the change is safe. When it rejects, nothing has changed. */
  transaction<Result>(work: (query: Query) => Promise<Result>, options?: TransactionOptions): Promise<Result>;
  close(): Promise<void>;
}

/** The store can't do this now. The message names the cause and the fix. */
export class StoreError extends Error {}
