import type { Disposable, ExtensionContext } from 'vscode';
import type { AdminClient } from '../../admin-client/admin-client';
import type { Log } from '../../base/log';
import { messageOf } from '../../base/thrown';
import type { ProxyConnection } from '../proxy/proxy-connection';

const STORAGE_PREFIX = 'secret:';
/** The oldest editor that we support can't list its secrets. */
const NAMES_KEY = 'secretNames';

/** The values of `${secret:NAME}`. The proxy holds them in memory only, so each new proxy is sent them. */
export class ProviderKeys implements Disposable {
  private readonly subscriptions: Disposable[];
  private recipient: AdminClient | undefined;
  private readonly sent = new Set<string>();
  /** What has been read, so that a takeover need not wait for the keychain. */
  private readonly atHand = new Map<string, string>();

  constructor(
    private readonly context: Pick<ExtensionContext, 'secrets' | 'globalState'>,
    private readonly connection: ProxyConnection,
    private readonly log: Log,
  ) {
    this.subscriptions = [
      connection.subscribe(() => this.sendMissing()),
      context.secrets.onDidChange(({ key }) => {
        if (!key.startsWith(STORAGE_PREFIX)) return;
        const name = key.slice(STORAGE_PREFIX.length);
        this.sent.delete(name);
        this.atHand.delete(name);
        this.sendMissing();
      }),
    ];
  }

  names(): string[] {
    return [...new Set([...this.context.globalState.get<string[]>(NAMES_KEY, []), ...this.atHand.keys()])];
  }

  /** What a proxy that this window starts should begin with. */
  async forNewProxy(): Promise<Record<string, string>> {
    return this.recipient ? Object.fromEntries(this.atHand) : this.read(this.names());
  }

  /** Sent at once, so that a config that is about to name it never lacks it. */
  async store(name: string, value: string): Promise<void> {
    await this.context.secrets.store(STORAGE_PREFIX + name, value);
    await this.context.globalState.update(NAMES_KEY, [...new Set([...this.names(), name])]);
    await this.connection.localAdmin?.sendSecrets({ [name]: value });
  }

  async remove(name: string): Promise<void> {
    await this.context.secrets.delete(STORAGE_PREFIX + name);
    this.atHand.delete(name);
    const others = this.names().filter((other) => other !== name);
    await this.context.globalState.update(NAMES_KEY, others);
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

    const names = status.state.config.secret_names.filter((name) => !this.sent.has(name));
    for (const name of names) this.sent.add(name);
    this.send(localAdmin, names).catch((error: unknown) => {
      for (const name of names) this.sent.delete(name);
      this.log(
        'warn',
        `The keys in the editor's secret storage did not reach the proxy: ${messageOf(error)}`,
      );
    });
  }

  private async send(admin: AdminClient, names: string[]): Promise<void> {
    const stored = await this.read(names);
    if (Object.keys(stored).length > 0) await admin.sendSecrets(stored);
  }

  /** Those that are stored here. A name that is not is left alone: another editor may have supplied it. */
  private async read(names: string[]): Promise<Record<string, string>> {
    const stored = new Map<string, string>();
    for (const name of names) {
      const value = await this.context.secrets.get(STORAGE_PREFIX + name);
      if (value === undefined) continue;
      stored.set(name, value);
      this.atHand.set(name, value);
    }
    return Object.fromEntries(stored);
  }
}
