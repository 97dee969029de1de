// A request with `previous_response_id` lacks its earlier turns. Only the account that stored them has them.
import type { Job } from '../../dispatch/job';
import { issuerOf } from '../../dispatch/send-attempt';
import { cannotContinue } from '../../protocols/client-error';
import type { SealLedger } from '../../protocols/seal-ledger';
import { isUsable, type Target } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import { withOnly } from '../../routing/narrow';
import type { Roster } from '../../routing/roster';

/** The agent's own targets come first, since they hold its settings. It may have been switched since. */
function candidates(roster: Roster, agent: Agent, issuer: string): Target[] {
  const inAgents = [agent, ...roster.agents.values()].flatMap(({ targets }) => targets);
  const named = roster.direct(issuer.slice(0, issuer.lastIndexOf(' ')));
  return [...inAgents, ...(named?.targets ?? [])];
}

/** Throws when no target is known to hold the earlier turns. */
export function findIssuer(
  responseId: string,
  roster: Roster,
  agent: Agent,
  seals: SealLedger,
): Pick<Job, 'agent' | 'credentialId'> {
  const issued = seals.lookUp(responseId);
  if (issued?.format !== 'responses-id') {
    throw cannotContinue('No provider that Turnout knows of has stored the previous response.');
  }
  for (const target of candidates(roster, agent, issued.issuer).filter(isUsable)) {
    const credential = target.provider.credentials.find((one) => issuerOf(target, one) === issued.issuer);
    if (credential) return { agent: withOnly(agent, target), credentialId: credential.id };
  }
  throw cannotContinue('The provider or key that stored the previous response is no longer in the config.');
}
