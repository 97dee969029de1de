import * as vscode from 'vscode';
import type { Endpoint } from '../../assistants/assistant';
import { listConnections, type Proposal } from '../../assistants/proposal';
import { proposeUpdates } from '../../assistants/propose-updates';
import { digest } from '../../base/digest';
import { showDone } from '../confirmation';
import type { Services } from '../services';
import { machineOf, readEndpoint } from './endpoints';
import { applyAndLog, reviewAndApply } from './review-proposal';

const OFFERED_KEY = 'offeredUpdate';

async function findUpdates(services: Services): Promise<Proposal[]> {
  const machine = machineOf(services);
  const workspaces = new Set(listConnections(machine).map(({ project }) => project?.workspace));
  const endpoints = new Map<string | undefined, Endpoint | undefined>();
  for (const workspace of workspaces) {
    // A workspace that was deleted has nothing to offer.
    endpoints.set(workspace, await readEndpoint(services, workspace).catch(() => undefined));
  }
  return proposeUpdates(machine, (workspace) => endpoints.get(workspace));
}

/** Offers each change once, in whichever window sees it first. */
export async function offerUpdates(services: Services): Promise<void> {
  const { globalState } = services.context;
  const proposals = await findUpdates(services);
  const offer = digest(JSON.stringify(proposals.map(({ edits }) => edits.map(({ changes }) => changes))));
  if (globalState.get(OFFERED_KEY) === offer) return;
  await globalState.update(OFFERED_KEY, offer);
  if (proposals.length === 0) return;

  const names = new Intl.ListFormat('en').format(proposals.map(({ title }) => title));
  const message = `Turnout's address, key or context window has changed. Update the settings of ${names}?`;
  const choice = await vscode.window.showInformationMessage(message, 'Update', 'Preview');
  if (!choice) return;
  // Worked out again: the offer may have been waiting for hours.
  for (const proposal of await findUpdates(services)) {
    if (choice === 'Update') applyAndLog(services, proposal);
    else if (!(await reviewAndApply(services, proposal, 'Update'))) continue;
    showDone(`Updated ${proposal.title}. It reads its settings at its next start`);
  }
}
