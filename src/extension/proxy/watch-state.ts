import type { AdminClient } from '../../admin-client/admin-client';
import type { Log } from '../../base/log';
import { codeOf } from '../../base/thrown';
import { VERSION } from '../../base/version';
import type { ProxyState } from '../../server/admin/state-types';
import type { FollowedWorkspace } from './followed-workspace';
import type { ProxyStatus, Role } from './proxy-status';

export interface WatchOptions {
  workspace: FollowedWorkspace;
  log: Log;
}

export type StatusReporter = (status: ProxyStatus, admin?: AdminClient) => void;

/** Reports the state of this window's workspace until the connection ends. Resolves with whether any came. */
export async function watchState(
  admin: AdminClient,
  role: Role,
  { workspace, log }: WatchOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<boolean> {
  let answered = false;
  const onState = (state: ProxyState): void => {
    answered = true;
    // A gateway does not know the address under which this machine reaches it.
    if (isReadable(state)) report({ kind: 'running', role, state: { ...state, url: admin.url } }, admin);
    else report({ kind: 'stopped', problem: { code: 'other_version', message: tooDifferent(admin) } });
  };

  while (!signal.aborted) {
    const { name, changed } = workspace;
    try {
      await admin.watch(onState, AbortSignal.any([signal, changed]), name);
    } catch (error) {
      if (name === undefined || codeOf(error) !== 'workspace_not_found') throw error;
      log('warn', `This folder's workspace "${name}" is gone, so it follows the default one again.`);
      workspace.follow(undefined);
    }
    if (!changed.aborted) break;
  }
  return answered;
}

/** A proxy of another version is followed for as long as its state has the parts that this one reads. */
function isReadable({ agents, providers, config }: Partial<ProxyState>): boolean {
  return [agents, providers, config?.problems, config?.secret_names].every(Array.isArray);
}

function tooDifferent({ url, version }: AdminClient): string {
  return (
    `The proxy at ${url} is version ${version}, which this window (${VERSION}) can't show. ` +
    'It goes on serving. Bring both to the same version, then restart it.'
  );
}
