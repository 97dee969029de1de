import { unwatchFile, watchFile } from 'node:fs';
import type { Cancel } from '../base/clock';

const POLL_MS = 400;
const SETTLE_MS = 150;

/**
 * Calls back once a save has settled. It polls the file's status, off the event loop, because change
 * events miss saves by rename, symlinked files and network folders, each on some system.
 */
export function watchConfigFile(path: string, onChange: () => void): Cancel {
  let settling: NodeJS.Timeout | undefined;
  const onStatusChange = (): void => {
    clearTimeout(settling);
    settling = setTimeout(onChange, SETTLE_MS);
  };
  watchFile(path, { interval: POLL_MS }, onStatusChange);
  // A save between the caller's read and the first poll would otherwise go unseen.
  onStatusChange();
  return () => {
    clearTimeout(settling);
    unwatchFile(path, onStatusChange);
  };
}
