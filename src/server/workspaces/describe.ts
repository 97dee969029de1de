import type { Version } from '../../store/workspaces/history';
import type { Layer, Lease, Workspace } from '../../store/workspaces/workspace';
import type { WorkspaceRosters } from './rosters';
import type { LockBody, VersionBody, WorkspaceBody, WorkspaceContent } from './types';

export function describeLease({ id, operation, holder, acquiredAt, expiresAt }: Lease): LockBody {
  return {
    lock_id: id,
    operation,
    locked_by: holder,
    acquired_at: new Date(acquiredAt).toISOString(),
    expires_at: new Date(expiresAt).toISOString(),
  };
}

export function describeLayer({ activeAgent, agents }: Layer): WorkspaceContent {
  return { active_agent: activeAgent, agents };
}

export function describeWorkspace(workspace: Workspace, rosters: WorkspaceRosters): WorkspaceBody {
  const { name, version, lease } = workspace;
  const { roster, chosen } = rosters.over(workspace);
  return {
    name,
    version,
    ...describeLayer(workspace),
    effective_agent: roster.activeAgent(chosen)?.name,
    workspace_lock: lease && describeLease(lease),
  };
}

export function describeVersion({ version, operation, author, createdAt }: Version): VersionBody {
  return { version, operation, author, created_at: new Date(createdAt).toISOString() };
}
