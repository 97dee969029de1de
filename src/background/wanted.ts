// `turnout start` asks for a proxy that outlives every window. The wish holds while a window has taken it over.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureHome, type Home } from '../config/home';

function pathOf(home: Home): string {
  return join(home.dir, 'keep-running');
}

export function isWanted(home: Home): boolean {
  return existsSync(pathOf(home));
}

export function noteWanted(home: Home): void {
  try {
    ensureHome(home);
    writeFileSync(pathOf(home), '');
  } catch {
    // A proxy can serve without a disk, and its store reports the fault.
  }
}

export function forgetWanted(home: Home): void {
  rmSync(pathOf(home), { force: true });
}
