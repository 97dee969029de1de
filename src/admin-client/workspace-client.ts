import type { LockBody, VersionBody, WorkspaceBody, WorkspaceContent } from '../server/workspaces/types';
import type { AdminLink } from './admin-link';

export function workspacePath(name: string): string {
  return `/workspaces/${encodeURIComponent(name)}`;
}

export class WorkspaceClient {
  private readonly link: AdminLink;

  constructor(link: AdminLink) {
    this.link = link;
  }

  async list(): Promise<WorkspaceBody[]> {
    return (await this.link.call<{ workspaces: WorkspaceBody[] }>('GET', '/workspaces')).workspaces;
  }

  get(name: string): Promise<WorkspaceBody> {
    return this.link.call('GET', workspacePath(name));
  }

  create(name: string): Promise<WorkspaceBody> {
    return this.link.call('POST', '/workspaces', { name });
  }

  remove(name: string): Promise<WorkspaceBody> {
    return this.link.call('DELETE', workspacePath(name));
  }

  /** Newest first. */
  async versions(name: string): Promise<VersionBody[]> {
    return (await this.link.call<{ versions: VersionBody[] }>('GET', `${workspacePath(name)}/versions`))
      .versions;
  }

  version(name: string, version: number): Promise<WorkspaceContent> {
    return this.link.call('GET', `${workspacePath(name)}/versions/${version}`);
  }

  rollback(name: string, version: number): Promise<WorkspaceBody> {
    return this.link.call('POST', `${workspacePath(name)}/rollback`, { version });
  }

  setAgents(name: string, agents: object, lockId: string): Promise<WorkspaceBody> {
    return this.link.call('PUT', `${workspacePath(name)}/agents`, { agents }, lockId);
  }

  setActiveAgent(name: string, agent: string | null, lockId: string): Promise<WorkspaceBody> {
    return this.link.call('PATCH', workspacePath(name), { active_agent: agent }, lockId);
  }

  lock(name: string, operation: string): Promise<LockBody> {
    return this.link.call('POST', `${workspacePath(name)}/lock`, { operation });
  }

  async releaseLock(name: string, lockId: string): Promise<void> {
    await this.link.call('DELETE', `${workspacePath(name)}/lock/${encodeURIComponent(lockId)}`);
  }
}
