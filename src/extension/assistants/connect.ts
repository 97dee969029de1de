import * as vscode from 'vscode';
import { type Assistant, withWorkspace } from '../../assistants/assistant';
import { MANUAL_ASSISTANTS } from '../../assistants/paste';
import {
  listConnections,
  type Plan,
  planConnect,
  planConnectProject,
  planDisconnect,
} from '../../assistants/plan';
import { ASSISTANTS } from '../../assistants/registry';
import { showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';
import { currentProject, machineOf, readEndpoint } from './endpoints';
import { reviewAndApply } from './review-plan';
import { showValues } from './show-values';

export async function connectAssistant(services: Services): Promise<void> {
  const connected = listConnections(machineOf(services)).map(({ assistant }) => assistant);
  const items = [
    ...ASSISTANTS.map(({ id, title }) => ({
      id,
      label: title,
      description: connected.includes(id) ? 'connected' : undefined,
    })),
    { id: '', label: 'values to paste', kind: vscode.QuickPickItemKind.Separator },
    ...MANUAL_ASSISTANTS.map(({ id, title }) => ({ id, label: title })),
  ];
  const options = {
    title: 'Connect Assistant',
    placeHolder: 'The assistant that should use Turnout',
    ignoreFocusOut: true,
  };
  const { id } = (await vscode.window.showQuickPick(items, options)) ?? {};

  const manual = MANUAL_ASSISTANTS.find((candidate) => candidate.id === id);
  if (manual) {
    const workspace = services.connection.workspace.name;
    return showValues(manual, withWorkspace(await readEndpoint(services, workspace), workspace));
  }
  const assistant = ASSISTANTS.find((candidate) => candidate.id === id);
  if (!assistant || !(await reviewAndApply(services, await planFor(services, assistant), 'Connect'))) return;
  void vscode.commands.executeCommand('setContext', 'turnout.hasAssistant', true);
  void vscode.window.showInformationMessage(`${assistant.title} uses Turnout from its next start.`);
}

async function planFor(services: Services, { id, title, projectFile }: Assistant): Promise<Plan> {
  const machine = machineOf(services);
  const user = await readEndpoint(services);
  const project = currentProject(services);
  if (project && projectFile) {
    const endpoints = { user, project: await readEndpoint(services, project.workspace) };
    return planConnectProject(machine, id, project, endpoints);
  }
  const plan = planConnect(machine, id, user);
  const note = `${title} takes no server address from a project, so it won't use this folder's own agent.`;
  return project ? { ...plan, notes: [note, ...plan.notes] } : plan;
}

export async function disconnectAssistant(services: Services): Promise<void> {
  const machine = machineOf(services);
  const items = listConnections(machine).map(({ assistant, title, project }) => ({
    assistant,
    folder: project?.folder,
    label: title,
    description: project ? plainText(`in ${project.folder} only`) : 'everywhere',
  }));
  if (items.length === 0) return showDone('No assistant is connected');

  const options = { title: 'Disconnect Assistant', placeHolder: 'It gets its earlier settings back' };
  const item = await vscode.window.showQuickPick(items, options);
  if (!item) return;
  const plan = planDisconnect(machine, item.assistant, item.folder);
  if (await reviewAndApply(services, plan, 'Disconnect')) showDone(`Disconnected ${plan.title}`);
}

/** Makes the connected assistants in this folder use its own agent. */
export async function pointAssistantsAtFolder(services: Services): Promise<void> {
  const connected = listConnections(machineOf(services)).map(({ assistant }) => assistant);
  const assistants = ASSISTANTS.filter(({ id }) => connected.includes(id));
  for (const assistant of assistants) {
    const plan = await planFor(services, assistant);
    if (assistant.projectFile) await reviewAndApply(services, plan, 'Update');
    else void vscode.window.showInformationMessage(`Turnout: ${plan.notes[0]}`);
  }
}

/** Undoes that. */
export async function releaseAssistantsInFolder(services: Services): Promise<void> {
  const machine = machineOf(services);
  const folder = currentProject(services)?.folder;
  const inFolder = listConnections(machine).filter(({ project }) => project && project.folder === folder);
  for (const { assistant } of inFolder) {
    await reviewAndApply(services, planDisconnect(machine, assistant, folder), 'Update');
  }
}
