// Gives this window's folder a workspace, so that its active agent is its own.
import { UserError } from '../../base/user-error';
import { pointAssistantsAtFolder, releaseAssistantsInFolder } from '../assistants/connect';
import { pickAgent } from '../commands/switch-agent';
import { showDone } from '../confirmation';
import type { Services } from '../services';
import { firstFolder } from './first-folder';
import { workspaceNameFor } from './workspace-name';

export async function useFolderAgent(services: Services): Promise<void> {
  const { connection } = services;
  const folder = firstFolder();
  if (!folder) throw new UserError('no_folder', 'Open a folder first.');
  const agent = await pickAgent(await connection.state(), 'Give This Folder Its Own Agent');
  if (agent === undefined) return;

  const admin = await connection.admin();
  const name = connection.workspace.name ?? workspaceNameFor(folder.uri.fsPath);
  const existing = await admin.workspaces.list();
  if (!existing.some((workspace) => workspace.name === name)) await admin.workspaces.create(name);
  await admin.switchAgent(agent, name);
  connection.workspace.follow(name);
  showDone(`This folder uses ${agent}`);
  await pointAssistantsAtFolder(services);
}

/** The workspace and its history stay, for anything else that still uses its URL. */
export async function useSharedAgent(services: Services): Promise<void> {
  await releaseAssistantsInFolder(services);
  services.connection.workspace.follow(undefined);
  showDone('This folder uses the shared agent');
}
