import type { AgentState } from '../server/admin/state-types';
import type { ProxyConnection } from './proxy/proxy-connection';

/** What other extensions get from `activate`. Everything waits while the proxy is starting. */
export interface TurnoutApi {
  /** The proxy's origin, without `/v1`. Rejects with the reason if it can't start; read it again after a fix. */
  readonly ready: Promise<string>;
  agents(): Promise<AgentState[]>;
  activeAgent(): Promise<string | undefined>;
  switchAgent(name: string): Promise<void>;
  /** Closes the breaker `agent:provider:model`, or all of them. */
  resetBreakers(key?: string): Promise<void>;
}

export function createApi(connection: ProxyConnection): TurnoutApi {
  return {
    get ready(): Promise<string> {
      return connection.admin().then((admin) => admin.url);
    },
    async agents(): Promise<AgentState[]> {
      return (await connection.state()).agents;
    },
    async activeAgent(): Promise<string | undefined> {
      return (await connection.state()).active_agent;
    },
    switchAgent(name: string): Promise<void> {
      return connection.switchAgent(name);
    },
    async resetBreakers(key?: string): Promise<void> {
      const admin = await connection.admin();
      await admin.resetBreakers(key);
    },
  };
}
