// Users of one machine share its loopback, so only one of them can have the default port.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Home } from '../../config/home';
import { DEFAULT_PORT } from '../../config/schema/config';

function pathOf(home: Home): string {
  return join(home.dir, 'port');
}

/** The config's port, or in place of the default the one that this home has moved to. */
export function portFor(home: Home, configured: number): number {
  if (configured !== DEFAULT_PORT) return configured;
  try {
    const remembered = Number(readFileSync(pathOf(home), 'utf8'));
    return Number.isInteger(remembered) && remembered > 0 && remembered <= 65535 ? remembered : configured;
  } catch {
    return configured;
  }
}

/** Connected assistants hold the port, so a home keeps the one that it has moved to. */
export function rememberPort(home: Home, port: number): void {
  try {
    writeFileSync(pathOf(home), `${port}\n`, { mode: 0o600 });
  } catch {
    // Model requests need no disk. The store reports the fault when it first saves.
  }
}
