import type { ProxyState } from '../server/admin/state-types';
import type { Endpoint } from './assistant';

/** How to reach a proxy in this state, with the limits of its active agent. */
export function endpointOf(state: ProxyState, key: string): Endpoint {
  const agent = state.agents.find(({ name }) => name === state.active_agent);
  return {
    origin: state.url,
    key,
    agent: agent?.name,
    contextWindow: agent?.context_window,
    maxOutput: agent?.max_output,
    aliases: state.aliases,
    isDemo: state.config.demo,
  };
}
