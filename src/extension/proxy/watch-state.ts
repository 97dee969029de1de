import type { AdminClient } from '../../admin-client/admin-client';
import type { Log } from '../../base/log';
import { codeOf } from '../../base/thrown';
import { VERSION } from '../../base/version';
import type { ProxyState } from '../../server/admin/state-types';
import type { FollowedWorkspace } from './followed-workspace';
import { noticeSilence } from './notice-silence';
import type { Problem, ProxyStatus, Role } from './proxy-status';

export interface WatchOptions {
  workspace: FollowedWorkspace;
  log: Log;
}

export type StatusReporter = (status: ProxyStatus, admin?: AdminClient) => void;

/** Reports the state of this window's workspace until the connection ends. Resolves with whether any came. */
export async function watchState(
  admin: AdminClient,
  role: Role,
  options: WatchOptions,
  report: StatusReporter,
  signal: AbortSignal,
): Promise<boolean> {
  let latest: ProxyStatus | undefined;
  const show = (isSilent: boolean): void => {
    if (isSilent) report({ kind: 'stopped', problem: silent(admin, role) });
    else if (latest) report(latest, latest.kind === 'running' ? admin : undefined);
  };
  const onState = (state: ProxyState): void => {
    // A gateway does not know the address under which this machine reaches it.
    latest = isReadable(state)
      ? { kind: 'running', role, state: { ...state, url: admin.url } }
      : { kind: 'stopped', problem: { code: 'other_version', message: tooDifferent(admin) } };
    show(false);
  };

  const watching = new AbortController();
  void noticeSilence(admin.url, role !== 'gateway', show, watching.signal);
  try {
    await watchWorkspace(admin, options, onState, signal);
  } finally {
    watching.abort();
  }
  return latest !== undefined;
}

async function watchWorkspace(
  admin: AdminClient,
  { workspace, log }: WatchOptions,
  onState: (state: ProxyState) => void,
  signal: AbortSignal,
): Promise<void> {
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
}

const FIX_FOR_SILENCE: Record<Role, string> = {
  owner: 'Run "Turnout: Restart Proxy".',
  follower:
    'Its window or process may be frozen or suspended. Resume it, or end it and this window takes over.',
  gateway: 'Check the network, or ask whoever runs it.',
};

function silent({ url }: AdminClient, role: Role): Problem {
  return { code: 'proxy_silent', message: `The proxy at ${url} does not answer. ${FIX_FOR_SILENCE[role]}` };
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
