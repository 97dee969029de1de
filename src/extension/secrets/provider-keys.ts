import type { Disposable } from 'vscode';
import type { AdminClient } from '../../admin-client/admin-client';
import type { Log } from '../../base/log';
import { messageOf } from '../../base/thrown';
import type { ProxyConnection } from '../proxy/proxy-connection';
import type { KeyStorage } from './key-storage';
import { addressesOfSecretsInFile } from './secret-uses';

/** The values of `${secret:NAME}`. The proxy holds them in memory only, so each new proxy is sent them. */
export class ProviderKeys implements Disposable {
  private readonly subscriptions: Disposable[];
  private recipient: AdminClient | undefined;
  private readonly sent = new Set<string>();
  /** What has been read, so that a takeover need not wait for the keychain. */
  private readonly atHand = new Map<string, string>();

  constructor(
    readonly storage: KeyStorage,
    private readonly connection: ProxyConnection,
    private readonly log: Log,
  ) {
    this.subscriptions = [
      connection.subscribe(() => this.sendMissing()),
      storage.onChange((name) => {
        this.sent.delete(name);
        this.atHand.delete(name);
        this.sendMissing();
      }),
    ];
  }

  names(): string[] {
    return [...new Set([...this.storage.names(), ...this.atHand.keys()])];
  }

  /** What a proxy that this window starts should begin with. */
  async forNewProxy(): Promise<Record<string, string>> {
    if (this.recipient) return Object.fromEntries(this.atHand);
    const { configPath } = this.storage.home;
    return this.read([...addressesOfSecretsInFile(configPath).keys()], configPath);
  }

  /** Sent at once, so that a config that is about to name it never lacks it. */
  async store(name: string, value: string): Promise<void> {
    await this.storage.store(name, value);
    await this.connection.localAdmin?.sendSecrets({ [name]: value });
  }

  async remove(name: string): Promise<void> {
    await this.storage.remove(name);
    this.atHand.delete(name);
    await this.connection.localAdmin?.sendSecrets({ [name]: null });
  }

  dispose(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private sendMissing(): void {
    const { status, localAdmin } = this.connection;
    if (status.kind !== 'running' || !localAdmin) return;
    if (localAdmin !== this.recipient) this.sent.clear();
    this.recipient = localAdmin;

    const { secret_names, path } = status.state.config;
    const names = secret_names.filter((name) => !this.sent.has(name));
    for (const name of names) this.sent.add(name);
    this.send(localAdmin, names, path).catch((error: unknown) => {
      for (const name of names) this.sent.delete(name);
      this.log(
        'warn',
        `The keys in the editor's secret storage did not reach the proxy: ${messageOf(error)}`,
      );
    });
  }

  private async send(admin: AdminClient, names: string[], configPath: string): Promise<void> {
    const stored = await this.read(names, configPath);
    if (Object.keys(stored).length > 0) await admin.sendSecrets(stored);
  }

  /** Those that are stored here. A name that is not is left alone: another editor may have supplied it. */
  private async read(names: string[], configPath: string): Promise<Record<string, string>> {
    const stored = new Map<string, string>();
    for (const name of names) {
      const value =
        (await this.storage.get(name)) ??
        (await this.storage.takeOver(name, addressesOfSecretsInFile(configPath).get(name) ?? ''));
      if (value === undefined) continue;
      stored.set(name, value);
      this.atHand.set(name, value);
    }
    return Object.fromEntries(stored);
  }
}
