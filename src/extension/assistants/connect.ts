import * as vscode from 'vscode';
import { type Assistant, withWorkspace } from '../../assistants/assistant';
import { remainingFaults } from '../../assistants/examine';
import { MANUAL_ASSISTANTS } from '../../assistants/paste';
import {
  listConnections,
  type Proposal,
  proposeConnect,
  proposeConnectProject,
  proposeDisconnect,
  proposePlanFirst,
} from '../../assistants/proposal';
import { ASSISTANTS } from '../../assistants/registry';
import { isSameLocation } from '../../base/same-location';
import { showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';
import { firstFolder } from '../workspaces/first-folder';
import { chooseAssistant, subjectOf } from './choose-assistant';
import { currentProject, machineOf, readEndpoint } from './endpoints';
import { reviewAndApply } from './review-proposal';
import { showValues } from './show-values';

export async function connectAssistant(services: Services, argument?: unknown): Promise<void> {
  const { id, usesPlan } = (await chooseAssistant(services, argument)) ?? {};
  const manual = MANUAL_ASSISTANTS.find((candidate) => candidate.id === id);
  if (manual) {
    const workspace = services.connection.workspace.name;
    return showValues(manual, withWorkspace(await readEndpoint(services, workspace), workspace));
  }
  const assistant = ASSISTANTS.find((candidate) => candidate.id === id);
  if (!assistant) return;
  const machine = machineOf(services);
  const endpoint = await readEndpoint(services);
  const proposal = usesPlan
    ? proposePlanFirst(machine, assistant.id, endpoint)
    : await proposeFor(services, assistant);
  if (!(await reviewAndApply(services, proposal, 'Connect'))) return;

  void vscode.commands.executeCommand('setContext', 'turnout.hasAssistant', true);
  const faults = remainingFaults(machine, assistant, firstFolder()?.uri.fsPath ?? machine.home.dir, endpoint);
  if (faults.length > 0) {
    void vscode.window.showWarningMessage(
      plainText(`${assistant.title} may still bypass Turnout. ${faults.join(' ')}`),
    );
    return;
  }
  const uses = usesPlan ? 'your plan first, and Turnout at its limit,' : 'Turnout';
  void vscode.window.showInformationMessage(`${assistant.title} uses ${uses} from its next start.`);
}

async function proposeFor(services: Services, { id, title, projectFile }: Assistant): Promise<Proposal> {
  const machine = machineOf(services);
  const user = await readEndpoint(services);
  const project = currentProject(services);
  if (project && projectFile) {
    const endpoints = { user, project: await readEndpoint(services, project.workspace) };
    return proposeConnectProject(machine, id, project, endpoints);
  }
  const proposal = proposeConnect(machine, id, user);
  const note = `${title} takes no server address from a project, so it won't use this folder's own agent.`;
  return project ? { ...proposal, notes: [note, ...proposal.notes] } : proposal;
}

export async function disconnectAssistant(services: Services, argument?: unknown): Promise<void> {
  const machine = machineOf(services);
  const items = listConnections(machine).map(({ assistant, title, project }) => ({
    assistant,
    folder: project?.folder,
    label: title,
    description: project ? plainText(`in ${project.folder} only`) : 'everywhere',
  }));
  if (items.length === 0) return showDone('No assistant is connected');

  const options = { title: 'Disconnect Assistant', placeHolder: 'It gets its earlier settings back' };
  const subject = subjectOf(argument);
  const named = items.find(
    ({ assistant, folder }) => assistant === subject.assistant && folder === subject.folder,
  );
  const item = named ?? (await vscode.window.showQuickPick(items, options));
  if (!item) return;
  const proposal = proposeDisconnect(machine, item.assistant, item.folder);
  if (await reviewAndApply(services, proposal, 'Disconnect')) showDone(`Disconnected ${proposal.title}`);
}

/** Makes the connected assistants in this folder use its own agent. */
export async function pointAssistantsAtFolder(services: Services): Promise<void> {
  // A folder's own agent would take the place of a plan.
  const connections = listConnections(machineOf(services)).filter(({ usesPlan }) => !usesPlan);
  const connected = connections.map(({ assistant }) => assistant);
  const assistants = ASSISTANTS.filter(({ id }) => connected.includes(id));
  for (const assistant of assistants) {
    const proposal = await proposeFor(services, assistant);
    if (assistant.projectFile) await reviewAndApply(services, proposal, 'Update');
    else void vscode.window.showInformationMessage(`Turnout: ${proposal.notes[0]}`);
  }
}

/** Undoes that. */
export async function releaseAssistantsInFolder(services: Services): Promise<void> {
  const machine = machineOf(services);
  const folder = currentProject(services)?.folder;
  const inFolder = listConnections(machine).filter(({ project }) => isSameLocation(project?.folder, folder));
  for (const { assistant } of inFolder) {
    await reviewAndApply(services, proposeDisconnect(machine, assistant, folder), 'Update');
  }
}
