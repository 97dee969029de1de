import type { AdminClient } from '../admin-client/admin-client';
import type { Endpoint } from '../assistants/assistant';
import { endpointOf } from '../assistants/endpoint';
import { listConnections } from '../assistants/proposal';
import { proposeUpdates } from '../assistants/propose-updates';
import { codeOf } from '../base/thrown';
import { loadSecrets } from '../config/home';
import { type Invocation, print } from './command';
import { confirm } from './confirm';
import { carryOut, printProposal } from './review-proposal';

/** By workspace, for those that a connected assistant uses and that still exist. */
async function endpointsInUse(
  invocation: Invocation,
  proxy: AdminClient,
): Promise<Map<string | undefined, Endpoint>> {
  const { clientKey } = loadSecrets(invocation.home, invocation.env);
  const endpoints = new Map<string | undefined, Endpoint>();
  for (const workspace of new Set(listConnections(invocation).map(({ project }) => project?.workspace))) {
    try {
      endpoints.set(workspace, endpointOf(await proxy.state(workspace), clientKey));
    } catch (error) {
      if (codeOf(error) !== 'workspace_not_found') throw error;
    }
  }
  return endpoints;
}

/** Asks only at a terminal, so that a script never waits for an answer. */
export async function offerUpdates(invocation: Invocation, proxy: AdminClient): Promise<void> {
  const endpoints = await endpointsInUse(invocation, proxy);
  for (const proposal of proposeUpdates(invocation, (workspace) => endpoints.get(workspace))) {
    print(`\n${proposal.title}'s settings are now out of date:`);
    printProposal(proposal);
    if (invocation.isSet('yes') || (process.stdin.isTTY && (await confirm('Update them?')))) {
      carryOut(invocation, proposal);
      print(`${proposal.title} is updated. Restart it if it is open.`);
    } else {
      print('To update them, run this command again with --yes.');
    }
  }
}
