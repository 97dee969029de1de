// A request waits for a provider's list of models only when it can't be routed without it.
import { SECOND, waitFor } from '../base/clock';
import { ClientError } from '../protocols/client-error';
import { type Discovery, RECHECK_MS } from '../providers/discovery/discovery';
import { isUsable } from '../providers/target';
import type { Agent } from '../routing/agent';
import type { AgentSet } from '../routing/agent-set';

export interface Resolved {
  agentSet: AgentSet;
  agent: Agent;
}

const WAIT_WITH_NO_TARGET_MS = 10 * SECOND;
/** Long enough for a provider that is well, so that the first request is routed as later ones will be. */
const WAIT_FOR_BETTER_TARGET_MS = SECOND;

function anyEnds(inquiries: Promise<void>[], limitMs: number, signal: AbortSignal): Promise<void> {
  return waitFor((done) => {
    const timer = setTimeout(done, limitMs);
    void Promise.race(inquiries).then(done);
    return () => clearTimeout(timer);
  }, signal);
}

function tryResolve(agentSet: AgentSet, model: string, chosen: string | undefined): Agent | undefined {
  try {
    return agentSet.resolve(model, chosen);
  } catch (error) {
    if (error instanceof ClientError) return undefined;
    throw error;
  }
}

/** Called again after each wait, since a new list makes a new agent set. */
type CurrentAgentSet = () => { agentSet: AgentSet; chosen?: string };

/** As `AgentSet.resolve`. A promise only when a provider's list may bear on it. */
export function resolveModel(
  discovery: Discovery,
  current: CurrentAgentSet,
  model: string,
  signal: AbortSignal,
): Resolved | Promise<Resolved> {
  if (discovery.settling)
    return discovery.settling.then(() => resolveModel(discovery, current, model, signal));
  const { agentSet, chosen } = current();
  const agent = tryResolve(agentSet, model, chosen);
  return agent?.selectsFrom.length === 0
    ? { agentSet, agent }
    : awaitLists(discovery, current, model, signal);
}

async function awaitLists(
  discovery: Discovery,
  current: CurrentAgentSet,
  model: string,
  signal: AbortSignal,
): Promise<Resolved> {
  const startedAt = performance.now();
  for (;;) {
    const { agentSet, chosen } = current();
    const agent = tryResolve(agentSet, model, chosen);
    if (agent?.selectsFrom.length === 0) return { agentSet, agent };
    const providers = agent?.selectsFrom ?? [...agentSet.providers.values()];
    const hasTarget = agent?.targets.some(isUsable);
    const inquiries = hasTarget
      ? discovery.firstInquiries(providers)
      : discovery.refresh(providers, RECHECK_MS);
    const leftMs =
      (hasTarget ? WAIT_FOR_BETTER_TARGET_MS : WAIT_WITH_NO_TARGET_MS) - (performance.now() - startedAt);
    if (inquiries.length === 0 || leftMs <= 0 || signal.aborted) {
      return { agentSet, agent: agent ?? agentSet.resolve(model, chosen) };
    }
    await anyEnds(inquiries, leftMs, signal);
  }
}
