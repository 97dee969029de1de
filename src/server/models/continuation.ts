// A request with `previous_response_id` lacks its earlier turns. Only the account that stored them has them.

import { issuerOf } from '../../dispatch/attempt/build-attempt';
import type { ModelRequest } from '../../dispatch/request';
import { cannotContinue } from '../../protocols/client-error';
import type { SignatureLedger } from '../../protocols/signature-ledger';
import { isUsable, type Target } from '../../providers/target';
import type { Agent } from '../../routing/agent';
import type { AgentSet } from '../../routing/agent-set';
import { withOnly } from '../../routing/narrow';

/** The agent's own targets come first, since they hold its settings. It may have been switched since. */
function candidates(agentSet: AgentSet, agent: Agent, issuer: string): Target[] {
  const inAgents = [agent, ...agentSet.agents.values()].flatMap(({ targets }) => targets);
  const named = agentSet.direct(issuer.slice(0, issuer.lastIndexOf(' ')));
  return [...inAgents, ...(named?.targets ?? [])];
}

/** Throws when no target is known to hold the earlier turns. */
export function findIssuer(
  responseId: string,
  agentSet: AgentSet,
  agent: Agent,
  signatures: SignatureLedger,
): Pick<ModelRequest, 'agent' | 'credentialId'> {
  const issued = signatures.lookUp(responseId);
  if (issued?.format !== 'responses-id') {
    throw cannotContinue('No provider that Turnout knows of has stored the previous response.');
  }
  for (const target of candidates(agentSet, agent, issued.issuer).filter(isUsable)) {
    const credential = target.provider.credentials.find((one) => issuerOf(target, one) === issued.issuer);
    if (credential) return { agent: withOnly(agent, target), credentialId: credential.id };
  }
  throw cannotContinue('The provider or key that stored the previous response is no longer in the config.');
}
