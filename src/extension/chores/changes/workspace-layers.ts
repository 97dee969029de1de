// Reads and writes workspaces as drafts, so that the edits of the file's agents serve for theirs too.
import type { AdminClient } from '../../../admin-client/admin-client';
import { asObject } from '../../../base/json/value';
import type { WorkspaceContent } from '../../../server/workspaces/types';
import { Draft } from '../edits/draft';
import type { BeforeAndAfter } from './change';

export function draftOfLayer({ active_agent, agents }: WorkspaceContent): Draft {
  return new Draft(JSON.stringify({ active_agent: active_agent ?? undefined, agents }, null, 2));
}

/** None while the store can't be read, which must not stop the edits of the file. */
export async function readLayers(admin: AdminClient): Promise<Map<string, Draft>> {
  const workspaces = await admin.workspaces.list().catch(() => []);
  return new Map(workspaces.map((workspace) => [workspace.name, draftOfLayer(workspace)]));
}

/** Returns what the workspace then holds. At no moment is its active agent missing. */
export async function writeLayer(
  { workspaces }: AdminClient,
  name: string,
  lockId: string,
  { before, after }: BeforeAndAfter<Draft>,
): Promise<Draft> {
  const active = after.nameAt(['active_agent']) ?? null;
  const agents = asObject(after.get(['agents'])) ?? {};
  if (active !== (before.nameAt(['active_agent']) ?? null)) {
    const isNew = active !== null && active in agents && !before.keys(['agents']).includes(active);
    if (isNew) await workspaces.setAgents(name, { ...asObject(before.get(['agents'])), ...agents }, lockId);
    await workspaces.setActiveAgent(name, active, lockId);
  }
  if (after.source(['agents']) !== before.source(['agents']))
    await workspaces.setAgents(name, agents, lockId);
  return draftOfLayer(await workspaces.get(name));
}
