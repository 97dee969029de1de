// What this window knows about the proxy. The webview imports this file, so it holds only types.
import type { ConfigProblem } from '../../config/checks/problem';
import type { ProxyState } from '../../server/admin/state-types';

/** Why something failed. `message` names the cause and the fix. */
export interface Problem {
  code: string;
  message: string;
  /** Where the config is wrong, when that is what stops the proxy. */
  configProblems?: ConfigProblem[];
}

/** This window runs the proxy in its own worker, follows another process on this machine, or a remote one. */
export type Role = 'owner' | 'follower' | 'gateway';

export type ProxyStatus =
  | { kind: 'starting' }
  | { kind: 'running'; role: Role; state: ProxyState }
  | { kind: 'stopped'; problem: Problem };
