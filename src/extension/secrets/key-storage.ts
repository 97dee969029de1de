// An editor's local, SSH, WSL and container windows share one secret storage, but each host has a config of its
// own, where "work" may be another provider. So a key is stored under the id of the home that it was typed for.
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Disposable, ExtensionContext } from 'vscode';
import { digest } from '../../base/digest';
import { createOnce, ensureHome, HOME_ID_FILE, type Home } from '../../config/home';

/** Version 0.1.0 stored each key by its name alone, for every host. */
const SHARED_PREFIX = 'secret:';
const SHARED_NAMES = 'secretNames';
/** Where a shared key went on the first host that took it over. */
const ADDRESS_PREFIX = 'secret-address:';
/** Stored in a home's own place, so that the shared key of that name is not taken over. */
const DECLINED = '';

export type ShareQuestion = (name: string, firstAddress: string, address: string) => Promise<boolean>;

/** A file, because the names of laptops and containers change. */
function idOf(home: Home): string {
  const path = join(home.dir, HOME_ID_FILE);
  try {
    ensureHome(home);
    if (!existsSync(path)) createOnce(path, `${randomUUID()}\n`);
    return digest(readFileSync(path, 'utf8').trim());
  } catch {
    // The home is read-only.
    return digest(`${hostname()} ${home.dir}`);
  }
}

/** One home's part of the editor's secret storage. */
export class KeyStorage {
  private knownPrefix: string | undefined;
  private readonly asked = new Set<string>();

  constructor(
    private readonly context: Pick<ExtensionContext, 'secrets' | 'globalState'>,
    readonly home: Home,
    private readonly mayShare: ShareQuestion,
  ) {}

  /** Kept in a list, since the oldest editor that we support can't list its secrets. */
  names(): string[] {
    return this.context.globalState.get<string[]>(`${this.prefix}names`, []);
  }

  sharedNames(): string[] {
    return this.context.globalState.get<string[]>(SHARED_NAMES, []);
  }

  async get(name: string): Promise<string | undefined> {
    return (await this.context.secrets.get(this.prefix + name)) || undefined;
  }

  /** Copies a shared key into this home. Nobody noted whose it is, so a second address needs the user's word. */
  async takeOver(name: string, address: string): Promise<string | undefined> {
    const { secrets } = this.context;
    const key = await secrets.get(SHARED_PREFIX + name);
    if (key === undefined || (await secrets.get(this.prefix + name)) !== undefined) return this.get(name);

    const firstAddress = await secrets.get(ADDRESS_PREFIX + name);
    if (firstAddress && firstAddress !== address) {
      void this.askToShare(name, key, firstAddress, address);
      return undefined;
    }
    await secrets.store(ADDRESS_PREFIX + name, address);
    await this.store(name, key);
    return key;
  }

  async store(name: string, key: string): Promise<void> {
    await this.context.secrets.store(this.prefix + name, key);
    await this.context.globalState.update(`${this.prefix}names`, [...new Set([...this.names(), name])]);
  }

  /** A shared key goes too if it is this one. If it is another, it is another host's. */
  async remove(name: string): Promise<void> {
    const { secrets } = this.context;
    const shared = await secrets.get(SHARED_PREFIX + name);
    if (shared === (await this.get(name))) await this.removeShared(name);

    if ((await secrets.get(SHARED_PREFIX + name)) === undefined) await secrets.delete(this.prefix + name);
    else await secrets.store(this.prefix + name, DECLINED);
    await this.unlist(`${this.prefix}names`, name);
  }

  /** The hosts that have taken it over keep their copies. */
  async removeShared(name: string): Promise<void> {
    await this.context.secrets.delete(SHARED_PREFIX + name);
    await this.context.secrets.delete(ADDRESS_PREFIX + name);
    await this.unlist(SHARED_NAMES, name);
  }

  /** Calls back when any window of this home changes a key. */
  onChange(listener: (name: string) => void): Disposable {
    return this.context.secrets.onDidChange(({ key }) => {
      if (key.startsWith(this.prefix)) listener(key.slice(this.prefix.length));
    });
  }

  private get prefix(): string {
    this.knownPrefix ??= `key:${idOf(this.home)}:`;
    return this.knownPrefix;
  }

  private async askToShare(name: string, key: string, firstAddress: string, address: string): Promise<void> {
    if (this.asked.has(name)) return;
    this.asked.add(name);
    const isAgreed = await this.mayShare(name, firstAddress, address);
    if (isAgreed && (await this.get(name)) === undefined) await this.store(name, key);
  }

  private async unlist(list: string, name: string): Promise<void> {
    const { globalState } = this.context;
    const others = globalState.get<string[]>(list, []).filter((other) => other !== name);
    await globalState.update(list, others);
  }
}
