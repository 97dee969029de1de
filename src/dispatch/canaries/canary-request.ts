// What a canary says: the same fixed words every time, and nothing of the user's.
import { randomUUID } from 'node:crypto';
import type { ProtocolName } from '../../config/schema/provider';
import { destinationOf } from '../../providers/destination';
import type { Credential } from '../../providers/provider';
import { Target, type UsableTarget } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import type { AgentSet } from '../../routing/agent-set';
import { CollectingSink, chatRequest } from '../own-request';
import type { ModelRequest } from '../request';

/** Whom a canary asks, and how. It goes the way that the user's request went, since one way alone may be broken. */
export interface Subject {
  target: UsableTarget;
  agentSet: AgentSet;
  agent: Agent;
  clientProtocol: ProtocolName;
  stream: boolean;
  credential?: Credential;
}

export const CANARY_TEXT = 'Reply with OK.';
/** The least that every protocol takes. A reasoning model that runs out of it still answers. */
export const CANARY_OUTPUT_TOKENS = 16;

/** A canary's time is kept by its sender. */
const NO_LIMITS = { stream_connect_seconds: 0, first_token_seconds: 0, idle_seconds: 0, timeout_seconds: 0 };

export function subjectOf(
  { agentSet, agent, incoming }: ModelRequest,
  target: UsableTarget,
  credential?: Credential,
): Subject {
  return { target, agentSet, agent, clientProtocol: incoming.protocol, stream: incoming.stream, credential };
}

/** The target without the settings that would make a canary dear, or put the user's words in it. */
export function bareTarget({ target, agent, clientProtocol, stream }: Subject): UsableTarget {
  const { protocol } = destinationOf(target, clientProtocol, stream);
  const options = { ...target.config.options, format: undefined };
  const config = { ...target.config, protocol, options, params: undefined, thinking: undefined };
  return new Target(agent.name, config, target.provider, { ...target.tuning, ...NO_LIMITS }) as UsableTarget;
}

export function canaryRequest(
  { target, agentSet, agent, stream }: Subject,
  signal: AbortSignal,
): ModelRequest {
  return {
    id: randomUUID().replaceAll('-', ''),
    agentSet,
    agent: { ...agent, config: { ...agent.config, system_prompt: undefined, delivery: 'stream' } },
    incoming: chatRequest({
      model: target.model,
      messages: [{ role: 'user', content: CANARY_TEXT }],
      max_tokens: CANARY_OUTPUT_TOKENS,
      ...(stream && { stream, stream_options: { include_usage: true } }),
    }),
    sink: new CollectingSink(),
    signal,
  };
}
