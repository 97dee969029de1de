import type { Version } from '../../store/workspaces/history';
import type { Layer, Lease, Workspace } from '../../store/workspaces/workspace';
import type { WorkspaceAgentSets } from './agent-sets';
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

export function describeWorkspace(workspace: Workspace, agentSets: WorkspaceAgentSets): WorkspaceBody {
  const { name, version, lease } = workspace;
  const { agentSet, chosen } = agentSets.over(workspace);
  return {
    name,
    version,
    ...describeLayer(workspace),
    effective_agent: agentSet.activeAgent(chosen)?.name,
    workspace_lock: lease && describeLease(lease),
  };
}

export function describeVersion({ version, operation, author, createdAt }: Version): VersionBody {
  return { version, operation, author, created_at: new Date(createdAt).toISOString() };
}
