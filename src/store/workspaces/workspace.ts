import type { JsonObject } from '../../base/json/value';

export const DEFAULT_WORKSPACE = 'default';

/** What a workspace lays over the config file. The agents are as they were written, without defaults. */
export interface Layer {
  activeAgent: string | null;
  agents: Record<string, JsonObject>;
}

export interface Lease {
  id: string;
  operation: string;
  holder: string;
  acquiredAt: number;
  expiresAt: number;
}

export interface Workspace extends Layer {
  name: string;
  version: number;
  /** With the version, it tells this content from that of a deleted workspace of the same name. */
  updatedAt: number;
  /** Only while it is live. */
  lease?: Lease;
}

/** Who writes, and what they call it. */
export interface Writer {
  operation: string;
  author: string;
}

export type WorkspaceErrorCode = 'not_found' | 'exists' | 'busy' | 'lease_lost' | 'invalid';

export class WorkspaceError extends Error {
  readonly code: WorkspaceErrorCode;
  /** The lease that is in the way. */
  readonly lease?: Lease;

  constructor(code: WorkspaceErrorCode, message: string, lease?: Lease) {
    super(message);
    this.code = code;
    this.lease = lease;
  }
}

export function noSuchWorkspace(name: string): WorkspaceError {
  return new WorkspaceError('not_found', `There is no workspace "${name}". Create it with POST /workspaces.`);
}
