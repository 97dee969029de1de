// What this window knows about the proxy. The webview imports this file, so it holds only types.
import type { ProxyState } from '../../server/admin/state-types';

/** Why something failed. `message` names the cause and the fix. */
export interface Problem {
  code: string;
  message: string;
}

/** The owner runs the proxy in its own worker. A follower shows one that runs in another process. */
export type Role = 'owner' | 'follower';

export type ProxyStatus =
  | { kind: 'starting' }
  | { kind: 'running'; role: Role; state: ProxyState }
  | { kind: 'stopped'; problem: Problem };
