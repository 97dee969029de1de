import type { Cancel } from '../../base/clock';
import type { Query } from '../database';

export interface Changes {
  write(query: Query): Promise<void>;
  /** They could not be saved, and are owed again. */
  putBack(): void;
}

/** Keeps some state in memory and its table alike, so that no model request waits for the database. */
export interface Mirror {
  watch(onChange: () => void): Cancel;
  /** Reads the table at the start, and again and again when other processes write to it. */
  pull(query: Query): Promise<void>;
  /** Nothing when nothing has changed since the last call. */
  takeChanges(): Changes | undefined;
}
