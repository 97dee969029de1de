// Where this copy of Turnout is installed.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The folder of the running bundle, or the checkout's build when this runs from the source. */
function bundleDir(): string {
  return existsSync(join(__dirname, 'sqlite-thread.js')) ? __dirname : resolve(__dirname, '../../dist');
}

export function bundlePath(name: string): string {
  return join(bundleDir(), name);
}

/** The folder that holds the package, such as an editor's extensions folder. It stays the same across updates. */
export function installation(): string {
  const folder = resolve(bundleDir(), '../..');
  // The editor writes a drive as `c:`, and a terminal as `C:`.
  return process.platform === 'win32' ? folder.toLowerCase() : folder;
}
