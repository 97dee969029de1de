// A request that is all about web search goes to the targets that can search.

import type { ProtocolName } from '../config/schema/provider';
import { ClientError } from '../protocols/client-error';
import { searchProtocolOf } from '../providers/destination';
import { isUsable, type Target } from '../providers/target';
import type { Agent } from './agent';
import type { AgentSet } from './agent-set';

function namedTargets(agentSet: AgentSet, name: string | undefined): Target[] {
  try {
    return name === undefined ? [] : agentSet.resolve(name, undefined).targets;
  } catch (error) {
    if (!(error instanceof ClientError)) throw error;
    throw new ClientError(error.status, error.code, `Check the agent's "search_model": ${error.message}`);
  }
}

/**
 * Its `search_model` and then its own targets that search, each in the protocol in which it does. With none, the
 * agent is left as it is, for each target to say why it can't. Throws a `ClientError` for an unknown name.
 */
export function withSearchTargets(agentSet: AgentSet, agent: Agent, clients: ProtocolName): Agent {
  const searching = (target: Target): Target[] => {
    const protocol = isUsable(target) ? searchProtocolOf(target, clients) : undefined;
    return protocol ? [target.withProtocol(protocol)] : [];
  };
  const { search_model, strategy, fallback } = agent.config;
  const named = namedTargets(agentSet, search_model).flatMap((target) => searching(target)[0] ?? target);
  const own = agent.targets.flatMap(searching).filter(({ id }) => named.every((other) => other.id !== id));
  if (named.length === 0) return own.length === 0 ? agent : { ...agent, targets: own };
  const hasFallback = strategy !== 'simple' && fallback !== 'none';
  return {
    ...agent,
    config: { ...agent.config, strategy: 'fallback', fallback: 'sequential', sticky: false },
    ownStrategy: undefined,
    targets: hasFallback ? [...named, ...own] : named,
  };
}
