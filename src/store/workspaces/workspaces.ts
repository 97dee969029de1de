import { Emitter } from '../../base/emitter';
import { type Database, type Query, StoreError } from '../database';
import { listVersions, readVersion, recordVersion, type Version } from './history';
import { explainLostLease, type LeaseRequest, Leases, NO_LEASE } from './leases';
import { readWorkspace, toWorkspace, type WorkspaceRow } from './rows';
import {
  DEFAULT_WORKSPACE,
  type Layer,
  type Lease,
  noSuchWorkspace,
  type Workspace,
  WorkspaceError,
  type Writer,
} from './workspace';

export interface WriteRequest extends Writer {
  lifetimeMs: number;
  /** A lease that the writer already holds. Without one, the write takes its own. */
  leaseId?: string;
}

/** Gives the new content, or `removed`. It runs under the lease, and throws to refuse. */
export type Change = (current: Workspace, query: Query) => Promise<Layer | 'removed'> | Layer | 'removed';

const MAX_WORKSPACES = 200;
const MAX_AGENTS_CHARACTERS = 128 * 1024;
const BLANK_DEFAULT: Workspace = {
  name: DEFAULT_WORKSPACE,
  version: 1,
  updatedAt: 0,
  activeAgent: null,
  agents: {},
};

export class Workspaces {
  readonly changed = new Emitter();
  readonly leases: Leases;
  /** What model requests go by, so that they never wait for the database. */
  known: ReadonlyMap<string, Workspace> = new Map([[DEFAULT_WORKSPACE, BLANK_DEFAULT]]);
  private readonly database: Database;
  private readonly afterWrite: () => void;
  private knownStamp = '';
  private refreshing: Promise<unknown> = Promise.resolve();

  constructor(database: Database, afterWrite: () => void) {
    this.database = database;
    this.afterWrite = afterWrite;
    this.leases = new Leases(database);
  }

  /** Throws for one that does not exist, and for any that might while a shared database has yet to answer. */
  knownAs(name: string): Workspace {
    const workspace = this.known.get(name);
    if (workspace) return workspace;
    if (!this.database.isShared || this.knownStamp !== '') throw noSuchWorkspace(name);
    const cause = 'the database has not answered since this process started';
    throw new StoreError(`Workspace "${name}" can't be read: ${cause}. Try again, or leave out /w/${name}.`);
  }

  /** One at a time, so that an older reading never replaces a newer. */
  refresh(): Promise<void> {
    const refreshed = this.refreshing.then(() => this.readIfChanged());
    this.refreshing = refreshed.catch(() => undefined);
    return refreshed;
  }

  async list(): Promise<Workspace[]> {
    const rows = await this.database.read<WorkspaceRow>(
      'SELECT *, now_ms() AS now FROM workspaces ORDER BY name',
    );
    return rows.map(toWorkspace);
  }

  get(name: string): Promise<Workspace> {
    return readWorkspace(this.database.read, name);
  }

  async versions(name: string): Promise<Version[]> {
    await this.get(name);
    return listVersions(this.database.read, name);
  }

  version(name: string, version: number): Promise<Layer> {
    return readVersion(this.database.read, name, version);
  }

  create(name: string, writer: Writer): Promise<Workspace> {
    const insert = async (query: Query): Promise<Workspace> => {
      const inserted = await query(
        `INSERT INTO workspaces (name, version, agents, updated_at) VALUES ($1, 1, '{}', now_ms())
          ON CONFLICT (name) DO NOTHING RETURNING name`,
        [name],
      );
      if (inserted.length === 0) throw new WorkspaceError('exists', `Workspace "${name}" exists already.`);
      if ((await query('SELECT name FROM workspaces')).length > MAX_WORKSPACES) {
        throw new WorkspaceError(
          'invalid',
          `There are ${MAX_WORKSPACES} workspaces already. Delete one first.`,
        );
      }
      await recordVersion(query, name, writer);
      return readWorkspace(query, name);
    };
    return this.thenRefresh(this.database.transaction(insert));
  }

  lock(name: string, request: Omit<LeaseRequest, 'isForOneWrite'>): Promise<Lease> {
    return this.thenRefresh(this.leases.acquire(name, { ...request, isForOneWrite: false }));
  }

  unlock(name: string, leaseId: string): Promise<void> {
    return this.thenRefresh(this.leases.release(name, leaseId));
  }

  /** The only way to change a workspace, so that no change can forget the lease. */
  async write(name: string, request: WriteRequest, change: Change): Promise<Workspace> {
    const isOwnLease = request.leaseId === undefined;
    const leaseId = request.leaseId ?? (await this.leaseForOneWrite(name, request)).id;
    const committed = this.database.transaction(async (query) => {
      // It also locks the row until the commit, against a successor and other writes under the same lease.
      const held = await query(
        `UPDATE workspaces SET ${isOwnLease ? NO_LEASE : 'lock_id = lock_id'}
          WHERE name = $1 AND lock_id = $2 AND lock_expires_at > now_ms() RETURNING name`,
        [name, leaseId],
      );
      if (held.length === 0) throw await explainLostLease(query, name);
      const current = await readWorkspace(query, name);
      const layer = await change(current, query);
      return layer === 'removed' ? remove(query, current) : commit(query, name, layer, request);
    });
    const releaseAndRethrow = async (error: unknown): Promise<never> => {
      if (isOwnLease) await this.leases.abandon(name, leaseId);
      throw error;
    };
    return this.thenRefresh(committed.catch(releaseAndRethrow));
  }

  private async leaseForOneWrite(name: string, request: WriteRequest): Promise<Lease> {
    try {
      return await this.leases.acquire(name, { ...request, isForOneWrite: true });
    } catch (error) {
      if (error instanceof StoreError) this.afterWrite();
      throw error;
    }
  }

  /** A failed reading must not make a saved write look failed. The store's next pull makes up for it. */
  private async thenRefresh<Result>(written: Promise<Result>): Promise<Result> {
    const refresh = (): Promise<void> => this.refresh().catch(() => undefined);
    try {
      const result = await written;
      await refresh();
      return result;
    } catch (error) {
      // Its lease may have been seen. A shared database is read again soon anyway, and may be down.
      if (!this.database.isShared) await refresh();
      throw error;
    } finally {
      this.afterWrite();
    }
  }

  private async readIfChanged(): Promise<void> {
    const marks = await this.database.read(
      'SELECT name, version, updated_at, lock_id FROM workspaces ORDER BY name',
    );
    const stamp = JSON.stringify(marks);
    if (stamp === this.knownStamp) return;
    this.known = new Map((await this.list()).map((workspace) => [workspace.name, workspace]));
    this.knownStamp = stamp;
    this.changed.emit();
  }
}

async function commit(query: Query, name: string, layer: Layer, writer: Writer): Promise<Workspace> {
  const agents = JSON.stringify(layer.agents);
  if (agents.length > MAX_AGENTS_CHARACTERS) {
    const fix = 'Remove some, or keep them in the config file.';
    throw new WorkspaceError('invalid', `A workspace's agents may take 128 KiB as JSON. ${fix}`);
  }
  await query(
    'UPDATE workspaces SET version = version + 1, active_agent = $2, agents = $3, updated_at = now_ms() WHERE name = $1',
    [name, layer.activeAgent, agents],
  );
  await recordVersion(query, name, writer);
  return readWorkspace(query, name);
}

async function remove(query: Query, current: Workspace): Promise<Workspace> {
  if (current.name === DEFAULT_WORKSPACE) {
    throw new WorkspaceError('invalid', 'The default workspace always exists. Roll it back to empty it.');
  }
  await query('DELETE FROM workspace_versions WHERE workspace = $1', [current.name]);
  await query('DELETE FROM workspaces WHERE name = $1', [current.name]);
  return { ...current, version: current.version + 1, lease: undefined };
}
