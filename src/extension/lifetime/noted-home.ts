// The editor runs the uninstall script without the variables of the user's shell, so a moved home is noted for it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { bundlePath } from '../../base/installation';
import { type Home, locateHome } from '../../config/home';

const NOTE = 'home.txt';

export function noteHome(home: Home): void {
  writeFileSync(bundlePath(NOTE), home.dir);
}

export function notedHome(env: NodeJS.ProcessEnv): Home {
  const path = bundlePath(NOTE);
  return locateHome(existsSync(path) ? { ...env, TURNOUT_HOME: readFileSync(path, 'utf8') } : env);
}
