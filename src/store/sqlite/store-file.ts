import { readFileSync, renameSync } from 'node:fs';
import { open, readdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../../base/thrown';

// On Windows a virus scanner or an indexer can hold the old file for a moment.
const RENAME_DELAYS_MS = process.platform === 'win32' ? [10, 50, 200, 500] : [];

/** The store's file, which is only ever replaced whole. */
export class StoreFile {
  readonly path: string;
  /** Throws unless this process may write. */
  readonly assertOwner: () => void;

  constructor(path: string, assertOwner: () => void) {
    this.path = path;
    this.assertOwner = assertOwner;
  }

  /** Nothing when there is no file yet. */
  read(): Buffer | undefined {
    try {
      return readFileSync(this.path);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  async replace(bytes: Uint8Array): Promise<void> {
    const draft = `${this.path}.${process.pid}.draft`;
    try {
      await writeFile(draft, bytes, { mode: 0o600, flush: true });
      await this.moveIntoPlace(draft);
    } catch (error) {
      await rm(draft, { force: true }).catch(() => undefined);
      throw error;
    }
    await this.flushFolder();
  }

  /** Returns where it went. */
  setAside(now: number): string {
    const path = `${this.path}.damaged-${new Date(now).toISOString().replace(/[:.]/g, '-')}`;
    this.assertOwner();
    renameSync(this.path, path);
    return path;
  }

  /** A process that was killed in the middle of a save leaves one behind. */
  async removeOldDrafts(): Promise<void> {
    const folder = dirname(this.path);
    const isDraft = (name: string): boolean =>
      name.startsWith(basename(this.path)) && name.endsWith('.draft');
    const names = await readdir(folder).catch((): string[] => []);
    await Promise.allSettled(names.filter(isDraft).map((name) => rm(join(folder, name))));
  }

  private async moveIntoPlace(draft: string, tries = 0): Promise<void> {
    // Nothing is awaited between the check and the rename, so a former owner can't overwrite its successor.
    this.assertOwner();
    try {
      renameSync(draft, this.path);
    } catch (error) {
      if (tries === RENAME_DELAYS_MS.length) throw error;
      await delay(RENAME_DELAYS_MS[tries]);
      await this.moveIntoPlace(draft, tries + 1);
    }
  }

  /** Makes the rename outlast a power cut. Windows and some network folders can't, and the save stands anyway. */
  private async flushFolder(): Promise<void> {
    const folder = await open(dirname(this.path), 'r').catch(() => undefined);
    await folder?.sync().catch(() => undefined);
    await folder?.close();
  }
}
