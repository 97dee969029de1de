// How the extension and the command line talk to a running proxy.

import { codeOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { type Home, loadSecrets } from '../config/home';
import type { RequestRecord } from '../dispatch/records/request-log';
import type { Frame } from '../protocols/framing';
import type { RepairBody } from '../server/admin/repairs';
import type { ProxyState, TargetState } from '../server/admin/state-types';
import { latestGeneration, readClaim } from '../server/owner/claims';
import type { ProviderCheck, ProviderModels, TestProgress, TestResult } from '../server/providers/types';
import type { WorkspaceBody } from '../server/workspaces/types';
import { DEFAULT_WORKSPACE } from '../store/workspaces/workspace';
import { AdminLink, type LinkOptions } from './admin-link';
import { WorkspaceClient, workspacePath } from './workspace-client';

export { WorkspaceBusyError } from './admin-link';

/** The prefix that puts a route in a workspace. */
export function workspacePrefix(workspace = DEFAULT_WORKSPACE): string {
  return workspace === DEFAULT_WORKSPACE ? '' : `/w/${encodeURIComponent(workspace)}`;
}

export interface TestOptions {
  /** `provider/model`. Default: all of the agent's. */
  target?: string;
  workspace?: string;
  onProgress?(progress: TestProgress): void;
  signal?: AbortSignal;
}

export class AdminClient extends AdminLink {
  /** The proxy's, which may differ from this process's. */
  readonly version: string;
  readonly workspaces = new WorkspaceClient(this);

  constructor(options: LinkOptions, version: string) {
    super(options);
    this.version = version;
  }

  state(workspace?: string): Promise<ProxyState> {
    return this.call('GET', `${workspacePrefix(workspace)}/admin/state`);
  }

  /** Each agent's targets as they are listed. */
  health(workspace?: string): Promise<{ agents: Record<string, TargetState[]> }> {
    return this.call('GET', `${workspacePrefix(workspace)}/admin/health`);
  }

  /** Resolves when the connection ends or can't be made. Rejects when it is refused, as with `workspace_not_found`. */
  async watch(onState: (state: ProxyState) => void, signal: AbortSignal, workspace?: string): Promise<void> {
    const onFrame = ({ event, data = '' }: Frame): void => {
      if (event === 'state') onState(JSON.parse(data));
    };
    try {
      await this.stream('GET', `${workspacePrefix(workspace)}/admin/events`, undefined, onFrame, signal);
    } catch (error) {
      if (codeOf(error) !== 'proxy_unreachable') throw error;
    }
  }

  switchAgent(name: string | null, workspace = DEFAULT_WORKSPACE): Promise<WorkspaceBody> {
    return this.call('PATCH', workspacePath(workspace), { active_agent: name });
  }

  async resetBreakers(key?: string): Promise<void> {
    await this.call('POST', '/admin/breakers/reset', { key });
  }

  async repairs(): Promise<RepairBody[]> {
    return (await this.call<{ repairs: RepairBody[] }>('GET', '/admin/repairs')).repairs;
  }

  async resetRepairs(key?: string): Promise<void> {
    await this.call('POST', '/admin/repairs/reset', { key });
  }

  async holdOpen(key: string): Promise<void> {
    await this.call('POST', '/admin/breakers/open', { key });
  }

  /** Newest first. */
  async requests(): Promise<RequestRecord[]> {
    return (await this.call<{ requests: RequestRecord[] }>('GET', '/admin/requests')).requests;
  }

  async providerModels(): Promise<ProviderModels[]> {
    return (await this.call<{ providers: ProviderModels[] }>('GET', '/admin/providers/models')).providers;
  }

  /** With `config`, it checks settings that are not saved yet, in which no `${…}` is expanded. */
  checkProvider(name: string, config?: object): Promise<ProviderCheck> {
    return this.call('POST', '/admin/providers/check', { name, config });
  }

  /** `agent` may also be a `provider/model`. */
  async testAgent(
    agent: string,
    { target, workspace, onProgress, signal }: TestOptions = {},
  ): Promise<TestResult[]> {
    const results: TestResult[] = [];
    const onFrame = ({ data = '' }: Frame): void => {
      const { type, ...result } = JSON.parse(data);
      if (type === 'result') results.push(result);
      onProgress?.({ type, ...result });
    };
    await this.stream(
      'POST',
      `${workspacePrefix(workspace)}/admin/test`,
      { agent, target, stream: true },
      onFrame,
      signal,
    );
    return results;
  }

  async sendSecrets(secrets: Record<string, string | null>): Promise<void> {
    await this.call('POST', '/admin/secrets', { secrets });
  }

  /** Does not wait for the proxy to notice a save. It reads its file again whenever it is sent secrets. */
  reloadConfig(): Promise<void> {
    return this.sendSecrets({});
  }
}

/**
 * The home's proxy, once it has proved that it knows the admin token. Nothing when none runs.
 * Pass `url` when it is known, since a proxy on a read-only home can't leave its address there.
 */
export async function findProxy(
  home: Home,
  env: NodeJS.ProcessEnv,
  url?: string,
): Promise<AdminClient | undefined> {
  try {
    return await connectToOwner(home, env, url);
  } catch (error) {
    if (codeOf(error) === 'proxy_silent') return undefined;
    throw error;
  }
}

/** As `findProxy`, but rejects with `proxy_silent` for one that holds its port and does not answer. */
export async function connectToOwner(
  home: Home,
  env: NodeJS.ProcessEnv,
  url = readClaim(home, latestGeneration(home))?.url,
): Promise<AdminClient | undefined> {
  if (!url) return undefined;
  const options = { url, adminToken: loadSecrets(home, env).adminToken, needsProof: true };
  try {
    return new AdminClient(options, (await new AdminLink(options).identify()).version);
  } catch (error) {
    if (!(error instanceof UserError) || error.code !== 'proxy_unreachable') throw error;
    if (codeOf(error.cause) !== 'ABORT_ERR') return undefined;
    const fix = 'It may be suspended, as by Ctrl+Z or a debugger. Resume it, or end it and start another.';
    throw new UserError('proxy_silent', `The proxy at ${url} does not answer. ${fix}`);
  }
}

/** A gateway is known by its certificate. Rejects with `invalid_api_key` for a wrong token. */
export async function connectToGateway(
  address: string,
  adminToken: string,
  user?: string,
): Promise<AdminClient> {
  if (!/^https?:\/\//.test(address) || !URL.canParse(address)) {
    throw new UserError(
      'invalid_gateway',
      'The gateway is not a web address. Write it like "https://turnout.example.com".',
    );
  }
  const options = { url: address.replace(/(\/+v1)?\/*$/, ''), adminToken, needsProof: false, user };
  const { version } = await new AdminLink(options).call<ProxyState>('GET', '/admin/state');
  return new AdminClient(options, version);
}
