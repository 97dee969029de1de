// What the workspace routes answer. The webview imports this file, so it imports nothing.

export interface LockBody {
  lock_id: string;
  operation: string;
  locked_by: string;
  acquired_at: string;
  expires_at: string;
}

export interface WorkspaceContent {
  /** Null until one is chosen here. */
  active_agent: string | null;
  /** Its own, as they were written. */
  agents: Record<string, object>;
}

export interface WorkspaceBody extends WorkspaceContent {
  name: string;
  version: number;
  /** What `auto` means here now. */
  effective_agent?: string;
  workspace_lock?: LockBody;
  warnings?: string[];
}

export interface VersionBody {
  version: number;
  operation: string;
  author: string;
  created_at: string;
}
