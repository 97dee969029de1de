// Other processes find the proxy and its keys through the home, so one that is deleted is put back.
import { existsSync, type FSWatcher, readFileSync, unwatchFile, watch, watchFile } from 'node:fs';
import { join } from 'node:path';
import type { Cancel } from '../../base/clock';
import { messageOf } from '../../base/thrown';
import { createOnce, HOME_ID_FILE, loadSecrets, restoreSecrets } from '../../config/home';
import type { App } from '../app';
import { latestGeneration, readClaim, stakeClaim } from './claims';

const POLL_MS = 1500;

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** Nothing where the folder can't be watched. */
function watchForRemoval(dir: string, onRemoved: () => void): FSWatcher | undefined {
  try {
    // Only once the folder itself is gone: putting files back sooner would make the removal fail.
    const watcher = watch(dir, { persistent: false }, () => existsSync(dir) || onRemoved());
    return watcher.on('error', () => watcher.close());
  } catch {
    return undefined;
  }
}

export function keepHome({ home, env, secrets, instance, store, engine: { log } }: App): Cancel {
  const generation = latestGeneration(home);
  const claim = readClaim(home, generation);
  if (claim?.instance !== instance) return () => undefined;

  const idPath = join(home.dir, HOME_ID_FILE);
  let id = readIfThere(idPath);
  const restore = (): void => {
    restoreSecrets(home, env, secrets);
    if (id) createOnce(idPath, id);
    // A command may have been quicker, and has printed or written the key that it made.
    const found = loadSecrets(home, env);
    const hasNewKey = found.clientKey !== secrets.clientKey;
    Object.assign(secrets, found);
    stakeClaim(home, generation, claim);
    void store.saveAgain();
    const keys = hasNewKey
      ? 'It has a new client key, so connect your assistants again.'
      : 'Its keys are as before.';
    log('warn', `${home.dir} was deleted, and Turnout has put back its own files. ${keys}`);
  };
  const check = (): void => {
    id ||= readIfThere(idPath);
    if (latestGeneration(home) > 0) return;
    try {
      restore();
    } catch (error) {
      log('error', `${home.dir} was deleted and can't be restored (${messageOf(error)}). Restart Turnout.`);
    }
    watcher?.close();
    watcher = watchForRemoval(home.dir, check);
  };
  let watcher = watchForRemoval(home.dir, check);
  // For a folder that is emptied, and for systems that send no events.
  watchFile(home.dir, { interval: POLL_MS, persistent: false }, check);
  return () => {
    watcher?.close();
    unwatchFile(home.dir, check);
  };
}
