// A request waits for a provider's list of models only when it can't be routed without it.
import { SECOND, waitFor } from '../base/clock';
import { ClientError } from '../protocols/client-error';
import { type Discovery, RECHECK_MS } from '../providers/discovery/discovery';
import { isUsable } from '../providers/target';
import type { Agent } from '../routing/agent';
import type { Roster } from '../routing/roster';

export interface Resolved {
  roster: Roster;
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

function tryResolve(roster: Roster, model: string, chosen: string | undefined): Agent | undefined {
  try {
    return roster.resolve(model, chosen);
  } catch (error) {
    if (error instanceof ClientError) return undefined;
    throw error;
  }
}

/** Called again after each wait, since a new list makes a new roster. */
type CurrentRoster = () => { roster: Roster; chosen?: string };

/** As `Roster.resolve`. A promise only when a provider's list may bear on it. */
export function resolveModel(
  discovery: Discovery,
  current: CurrentRoster,
  model: string,
  signal: AbortSignal,
): Resolved | Promise<Resolved> {
  const { roster, chosen } = current();
  const agent = tryResolve(roster, model, chosen);
  return agent?.selectsFrom.length === 0 ? { roster, agent } : awaitLists(discovery, current, model, signal);
}

async function awaitLists(
  discovery: Discovery,
  current: CurrentRoster,
  model: string,
  signal: AbortSignal,
): Promise<Resolved> {
  const startedAt = performance.now();
  for (;;) {
    const { roster, chosen } = current();
    const agent = tryResolve(roster, model, chosen);
    if (agent?.selectsFrom.length === 0) return { roster, agent };
    const providers = agent?.selectsFrom ?? [...roster.providers.values()];
    const hasTarget = agent?.targets.some(isUsable);
    const inquiries = hasTarget
      ? discovery.firstInquiries(providers)
      : discovery.refresh(providers, RECHECK_MS);
    const leftMs =
      (hasTarget ? WAIT_FOR_BETTER_TARGET_MS : WAIT_WITH_NO_TARGET_MS) - (performance.now() - startedAt);
    if (inquiries.length === 0 || leftMs <= 0 || signal.aborted) {
      return { roster, agent: agent ?? roster.resolve(model, chosen) };
    }
    await anyEnds(inquiries, leftMs, signal);
  }
}
