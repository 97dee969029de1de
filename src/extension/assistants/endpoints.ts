import type { Endpoint, Project } from '../../assistants/assistant';
import { endpointOf } from '../../assistants/endpoint';
import type { Machine } from '../../assistants/proposal';
import type { Services } from '../services';
import { firstFolder } from '../workspaces/first-folder';

export function machineOf({ home }: Services): Machine {
  return { home, env: process.env };
}

/** With the limits of that workspace's active agent; of `default`'s when none is named. */
export async function readEndpoint(services: Services, workspace?: string): Promise<Endpoint> {
  const admin = await services.connection.admin();
  // A gateway does not know the address under which this machine reaches it.
  return endpointOf({ ...(await admin.state(workspace)), url: admin.url }, await services.clientKey());
}

/** This window's folder, if it has an agent of its own. */
export function currentProject({ connection }: Services): Project | undefined {
  const folder = firstFolder();
  const workspace = connection.workspace.name;
  return folder && workspace !== undefined ? { folder: folder.uri.fsPath, workspace } : undefined;
}
