// A workspace's lease: five columns of its row, won by one conditional UPDATE.
import { randomUUID } from 'node:crypto';
import { BoundedMap } from '../../base/bounded-map';
import { type Database, type Query, StoreError } from '../database';
import { type LeaseRow, readWorkspace, toLease } from './rows';
import { type Lease, WorkspaceError, type Writer } from './workspace';

export interface LeaseRequest extends Writer {
  lifetimeMs: number;
  /** It lasts for one write, so it ends with the process and need not reach the disk. */
  isForOneWrite: boolean;
}

const ONE_WRITE_PREFIX = 'write-';
const MAX_STRANDED = 200;

export const NO_LEASE =
  'lock_id = NULL, lock_operation = NULL, locked_by = NULL, lock_acquired_at = NULL, lock_expires_at = NULL';

function busy(lease: Lease): WorkspaceError {
  return new WorkspaceError('busy', 'Workspace is busy with another write request; retry later', lease);
}

/** Why a statement that matched on a lease's id found nothing. */
export async function explainLostLease(query: Query, name: string): Promise<WorkspaceError> {
  const { lease } = await readWorkspace(query, name);
  const gone = 'That lock has expired or was released, so nothing was changed. Take a new one.';
  return lease ? busy(lease) : new WorkspaceError('lease_lost', gone);
}

export class Leases {
  private readonly database: Database;
  /** Leases that an outage may have left behind, by id, with their workspaces. */
  private readonly stranded = new BoundedMap<string, string>(MAX_STRANDED);

  constructor(database: Database) {
    this.database = database;
  }

  acquire(name: string, { operation, author, lifetimeMs, isForOneWrite }: LeaseRequest): Promise<Lease> {
    const id = `${isForOneWrite ? ONE_WRITE_PREFIX : ''}${randomUUID()}`;
    let wasWon = false;
    const tryToWin = async (query: Query): Promise<Lease> => {
      const [won] = await query<LeaseRow>(
        `UPDATE workspaces SET lock_id = $2, lock_operation = $3, locked_by = $4,
            lock_acquired_at = now_ms(), lock_expires_at = now_ms() + $5
          WHERE name = $1 AND (lock_id IS NULL OR lock_expires_at <= now_ms()) RETURNING *`,
        [name, id, operation, author, lifetimeMs],
      );
      wasWon = won !== undefined;
      if (won) return toLease(won);
      const { lease } = await readWorkspace(query, name);
      // With no holder left to name, it has been released between the two statements.
      if (!lease) return tryToWin(query);
      throw busy(lease);
    };
    return this.database.transaction(tryToWin, { isFleeting: isForOneWrite }).catch((error: unknown) => {
      // A connection can break after the server has committed.
      if (error instanceof StoreError && wasWon) this.stranded.set(id, name);
      throw error;
    });
  }

  release(name: string, id: string): Promise<void> {
    const clear = async (query: Query): Promise<void> => {
      const sql = `UPDATE workspaces SET ${NO_LEASE} WHERE name = $1 AND lock_id = $2 RETURNING name`;
      const cleared = await query(sql, [name, id]);
      if (cleared.length === 0) throw await explainLostLease(query, name);
    };
    return this.database.transaction(clear, { isFleeting: id.startsWith(ONE_WRITE_PREFIX) });
  }

  /** Never rejects: a lease that can't be released now is released once the database is back. */
  async abandon(name: string, id: string): Promise<void> {
    this.stranded.delete(id);
    await this.release(name, id).catch((error: unknown) => {
      if (error instanceof StoreError) this.stranded.set(id, name);
    });
  }

  async releaseStranded(): Promise<void> {
    for (const [id, name] of [...this.stranded]) await this.abandon(name, id);
  }

  /** For the only process on a store, at its start: a write that was under way died with the last one. */
  async releaseLeftovers(): Promise<void> {
    const sql = `UPDATE workspaces SET ${NO_LEASE} WHERE lock_id LIKE $1`;
    await this.database.transaction((query) => query(sql, [`${ONE_WRITE_PREFIX}%`]), { isFleeting: true });
  }
}
