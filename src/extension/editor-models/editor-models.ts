import type { Disposable } from 'vscode';
import type { AdminClient } from '../../admin-client/admin-client';
import type { Log } from '../../base/log';
import { messageOf } from '../../base/thrown';
import { EDITOR_KEY_SECRET, EDITOR_URL_SECRET, NO_EDITOR } from '../../config/presets/editor';
import type { ProxyState } from '../../server/admin/state-types';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { type Bridge, startBridge } from './bridge';

/** Offers this window's models to the proxy, but only once the config has the `vscode` provider. */
export class EditorModels {
  private bridge: Promise<Bridge> | undefined;
  private recipient: AdminClient | undefined;
  private wasUnserved = false;
  private readonly subscription: Disposable;

  constructor(
    private readonly connection: ProxyConnection,
    log: Log,
  ) {
    this.subscription = connection.subscribe((status) => {
      if (status.kind !== 'running' || !this.isNeeded(status.state)) return;
      this.offer().catch((error: unknown) => {
        log('warn', `The editor's models were not offered to the proxy: ${messageOf(error)}`);
      });
    });
  }

  async offer(): Promise<void> {
    const admin = this.connection.localAdmin;
    if (!admin) return;
    this.recipient = admin;
    this.bridge ??= startBridge();
    const { baseUrl, key } = await this.bridge;
    await admin.sendSecrets({ [EDITOR_URL_SECRET]: baseUrl, [EDITOR_KEY_SECRET]: key });
  }

  /** Withdraws the offer, which tells another open window to make its own. */
  async close(): Promise<void> {
    this.subscription.dispose();
    const { localAdmin, status } = this.connection;
    if (!this.bridge) return;
    (await this.bridge).close();
    // This window's own proxy ends with it.
    if (status.kind === 'running' && status.role === 'owner') return;
    const withdrawal = { [EDITOR_URL_SECRET]: null, [EDITOR_KEY_SECRET]: null };
    // A proxy that has gone has forgotten the offer anyway.
    await localAdmin?.sendSecrets(withdrawal).catch(() => undefined);
  }

  /** For each new proxy, which replaces the offer of a window that was killed, and when one is withdrawn. */
  private isNeeded({ config, providers }: ProxyState): boolean {
    if (!config.secret_names.includes(EDITOR_URL_SECRET)) return false;
    const isUnserved = providers.some(({ reason }) => reason === NO_EDITOR);
    const wasWithdrawn = isUnserved && !this.wasUnserved;
    this.wasUnserved = isUnserved;
    return wasWithdrawn || this.connection.localAdmin !== this.recipient;
  }
}
