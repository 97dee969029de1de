import { type FSWatcher, unwatchFile, watch, watchFile } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Cancel } from '../../base/clock';

/** With `SETTLE_MS`, within the 2 s that a reload may take. */
const POLL_MS = 1500;
const SETTLE_MS = 150;

/** Changes whenever the file does. */
export async function stampOf(path: string): Promise<string> {
  const file = await stat(path).catch(() => undefined);
  return file ? `${file.ino}:${file.size}:${file.mtimeMs}:${file.ctimeMs}` : 'missing';
}

/** Nothing where the folder can't be watched. */
function watchFolder(path: string, onEvent: () => void): FSWatcher | undefined {
  try {
    const watcher = watch(dirname(path), (_event, name) => {
      if (name === null || name === basename(path)) onEvent();
    });
    return watcher.on('error', () => watcher.close());
  } catch {
    return undefined;
  }
}

/**
 * Calls back once a save has settled. Change events make that quick, and a slow poll catches what they miss:
 * symlinked files and network folders, each on some system.
 */
export function watchConfigFile(path: string, onChange: () => void): Cancel {
  let known: string | undefined;
  let settling: NodeJS.Timeout | undefined;
  let isWatching = true;
  const check = async (): Promise<void> => {
    const stamp = await stampOf(path);
    if (stamp === known || !isWatching) return;
    known = stamp;
    clearTimeout(settling);
    settling = setTimeout(onChange, SETTLE_MS);
  };
  const watcher = watchFolder(path, check);
  // Node's poll asks again only after an answer, so a folder that hangs can't use up its threads.
  watchFile(path, { interval: POLL_MS }, check);
  // A save between the caller's read and now would otherwise go unseen.
  void check();
  return () => {
    isWatching = false;
    clearTimeout(settling);
    unwatchFile(path, check);
    watcher?.close();
  };
}
