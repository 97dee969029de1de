import { waitFor } from '../../base/clock';
import { Emitter } from '../../base/emitter';
import { UserError } from '../../base/user-error';
import type { AdminClient } from '../../server/admin/admin-client';
import type { ProxyStatus } from './proxy-status';
import { type StatusReporter, type SupervisorOptions, superviseProxy } from './supervise-proxy';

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
  constructor(private readonly readOptions: () => SupervisorOptions) {}

  get status(): ProxyStatus {
    return this.currentStatus;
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

  /** Starts afresh, after the proxy that this window may be running has saved. Returns at once. */
  start(): void {
    this.supervision.abort();
    this.supervision = new AbortController();
    const { signal } = this.supervision;
    const report: StatusReporter = (status, admin) => {
      if (!signal.aborted) this.publish(status, admin);
    };
    report({ kind: 'starting' });
    this.supervised = this.supervised.then(() => superviseProxy(this.readOptions(), report, signal));
  }

  /** Resolves once the proxy that this window may be running has saved. */
  stop(): Promise<void> {
    this.supervision.abort();
    this.publish(CLOSED);
    return this.supervised;
  }

  private publish(status: ProxyStatus, admin?: AdminClient): void {
    this.currentStatus = status;
    this.currentAdmin = admin;
    this.changes.emit(status);
  }
}
