import type { Query } from '../database';
import { type LayerRow, toLayer } from './rows';
import { type Layer, WorkspaceError, type Writer } from './workspace';

export interface Version extends Writer {
  version: number;
  createdAt: number;
}

const MAX_VERSIONS = 200;
/** For all workspaces together. The current version of each always stays. */
const MAX_HISTORY_CHARACTERS = 4 * 1024 * 1024;

/** Adds the workspace's present content to its history, and drops the oldest beyond the bounds. */
export async function recordVersion(
  query: Query,
  name: string,
  { operation, author }: Writer,
): Promise<void> {
  await query(
    `INSERT INTO workspace_versions (workspace, version, operation, author, created_at, size, active_agent, agents)
      SELECT name, version, $2, $3, updated_at, length(agents), active_agent, agents
      FROM workspaces WHERE name = $1`,
    [name, operation, author],
  );
  await query(
    `DELETE FROM workspace_versions
      WHERE workspace = $1 AND version <= (SELECT version FROM workspaces WHERE name = $1) - ${MAX_VERSIONS}`,
    [name],
  );
  const [total] = await query<{ size: number }>('SELECT sum(size) AS size FROM workspace_versions');
  if ((total?.size ?? 0) <= MAX_HISTORY_CHARACTERS) return;
  await query(
    `DELETE FROM workspace_versions WHERE (workspace, version) IN (
      SELECT workspace, version FROM (
        SELECT workspace, version, sum(size) OVER (ORDER BY created_at DESC, version DESC) AS newer
        FROM workspace_versions
      ) AS sized
      WHERE newer > ${MAX_HISTORY_CHARACTERS} AND (workspace, version) NOT IN (SELECT name, version FROM workspaces))`,
  );
}

/** Newest first. */
export function listVersions(query: Query, name: string): Promise<Version[]> {
  return query<Version>(
    `SELECT version, operation, author, created_at AS "createdAt" FROM workspace_versions
      WHERE workspace = $1 ORDER BY version DESC`,
    [name],
  );
}

export async function readVersion(query: Query, name: string, version: number): Promise<Layer> {
  const sql = 'SELECT active_agent, agents FROM workspace_versions WHERE workspace = $1 AND version = $2';
  const [row] = await query<LayerRow>(sql, [name, version]);
  if (row) return toLayer(row);
  const message = `Workspace "${name}" keeps no version ${version}. See GET /workspaces/${name}/versions.`;
  throw new WorkspaceError('not_found', message);
}
