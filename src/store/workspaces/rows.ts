import type { Query } from '../database';
import { type Layer, type Lease, noSuchWorkspace, type Workspace } from './workspace';

export interface LayerRow {
  active_agent: string | null;
  agents: string;
}

export interface LeaseRow {
  lock_id: string;
  lock_operation: string;
  locked_by: string;
  lock_acquired_at: number;
  lock_expires_at: number;
}

export interface WorkspaceRow extends LayerRow, LeaseRow {
  name: string;
  version: number;
  updated_at: number;
  now: number;
}

export function toLayer(row: LayerRow): Layer {
  return { activeAgent: row.active_agent, agents: JSON.parse(row.agents) };
}

export function toLease(row: LeaseRow): Lease {
  return {
    id: row.lock_id,
    operation: row.lock_operation,
    holder: row.locked_by,
    acquiredAt: row.lock_acquired_at,
    expiresAt: row.lock_expires_at,
  };
}

export function toWorkspace(row: WorkspaceRow): Workspace {
  const isLeased = row.lock_id !== null && row.lock_expires_at > row.now;
  return {
    ...toLayer(row),
    name: row.name,
    version: row.version,
    updatedAt: row.updated_at,
    lease: isLeased ? toLease(row) : undefined,
  };
}

export async function readWorkspace(query: Query, name: string): Promise<Workspace> {
  const [row] = await query<WorkspaceRow>('SELECT *, now_ms() AS now FROM workspaces WHERE name = $1', [
    name,
  ]);
  if (!row) throw noSuchWorkspace(name);
  return toWorkspace(row);
}
