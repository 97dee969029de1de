import { type AdminClient, workspacePrefix } from '../../admin-client/admin-client';
import { waitFor } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import { UserError } from '../../base/user-error';
import type { ProxyState } from '../../server/admin/state-types';
import { followGateway, type Gateway } from './follow-gateway';
import { FollowedWorkspace } from './followed-workspace';
import { KEEP_RUNNING } from './own-proxy';
import type { ProxyStatus } from './proxy-status';
import { type SupervisorOptions, superviseProxy } from './supervise-proxy';
import type { StatusReporter } from './watch-state';

export interface ConnectionOptions extends Omit<SupervisorOptions, 'workspace'> {
  /** Followed in place of the home's proxy. */
  gateway?: Gateway;
}

const CLOSED: ProxyStatus = {
  kind: 'stopped',
  problem: { code: 'closed', message: 'Turnout has been shut down in this window.' },
};

/** This window's link to the proxy, whichever process runs it. Everything that the UI shows comes from here. */
export class ProxyConnection {
  private currentStatus: ProxyStatus = { kind: 'starting' };
  private currentAdmin: AdminClient | undefined;
  private readonly changes = new Emitter<ProxyStatus>();
  private supervision = new AbortController();
  private supervised: Promise<void> = Promise.resolve();

  /** `readOptions` is called at each start, so that a restart picks up changed settings. */
  constructor(
    private readonly readOptions: () => ConnectionOptions,
    readonly workspace: FollowedWorkspace = new FollowedWorkspace(),
  ) {}

  get status(): ProxyStatus {
    return this.currentStatus;
  }

  /** The proxy on this machine, which has proved itself. Only it may be given the editor's secrets. */
  get localAdmin(): AdminClient | undefined {
    const status = this.currentStatus;
    return status.kind === 'running' && status.role !== 'gateway' ? this.currentAdmin : undefined;
  }

  /** Calls back at once and on each change. */
  subscribe(listener: (status: ProxyStatus) => void): { dispose(): void } {
    listener(this.currentStatus);
    return { dispose: this.changes.on(listener) };
  }

  /** Waits while the proxy is starting, and rejects with the reason if it has stopped. */
  async admin(): Promise<AdminClient> {
    while (!this.currentAdmin) {
      const status = this.currentStatus;
      if (status.kind === 'stopped') throw new UserError(status.problem.code, status.problem.message);
      await waitFor((done) => this.changes.on(done), this.supervision.signal);
    }
    return this.currentAdmin;
  }

  /** Resolves once the state passes the test, the proxy stops or the signal aborts. */
  async until(test: (state: ProxyState) => boolean, signal: AbortSignal): Promise<void> {
    const passes = (status: ProxyStatus): boolean =>
      status.kind === 'stopped' || (status.kind === 'running' && test(status.state));
    while (!signal.aborted && !passes(this.currentStatus)) {
      await waitFor((done) => this.changes.on(done), signal);
    }
  }

  /** Asked for anew, so that it holds a change that was made a moment ago. */
  async state(): Promise<ProxyState> {
    return (await this.admin()).state(this.workspace.name);
  }

  /** What an OpenAI client takes to reach this window's workspace. */
  async baseUrl(): Promise<string> {
    const { url } = await this.admin();
    return `${url}${workspacePrefix(this.workspace.name)}/v1`;
  }

  async switchAgent(name: string): Promise<void> {
    await (await this.admin()).switchAgent(name, this.workspace.name);
  }

  /** Starts afresh, after the proxy that this window may be running has saved. Returns at once. */
  start(): void {
    this.supervision.abort();
    this.supervision = new AbortController();
    const { signal } = this.supervision;
    const report: StatusReporter = (status, admin) => {
      if (!signal.aborted) this.publish(status, admin);
    };
    report({ kind: 'starting' });
    this.supervised = this.supervised.then(() => {
      const { gateway, ...local } = this.readOptions();
      const options = { ...local, workspace: this.workspace };
      return gateway
        ? followGateway(gateway, options, report, signal)
        : superviseProxy(options, report, signal);
    });
  }

  /** Resolves once the proxy that this window may be running has saved, or has moved to the background. */
  stop({ keepRunning = false } = {}): Promise<void> {
    this.supervision.abort(keepRunning ? KEEP_RUNNING : undefined);
    this.publish(CLOSED);
    return this.supervised;
  }

  private publish(status: ProxyStatus, admin?: AdminClient): void {
    this.currentStatus = status;
    this.currentAdmin = admin;
    this.changes.emit(status);
  }
}
