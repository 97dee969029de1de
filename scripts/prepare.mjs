// npm runs "prepare" before it packs, when it installs this package from git, and after any install in the
// checkout. Only the first two need a build: in the checkout, `npm start` and `npm test` make their own.
import { execSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

const { npm_command: command, npm_config_local_prefix: project = '.' } = process.env;
const isInstallInCheckout =
  !['pack', 'publish'].includes(command) && realpathSync(project) === realpathSync('.');

if (!isInstallInCheckout) {
  // A global install's settings would reach the `npm ci` that fetches the build tools, and stop it.
  const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project' };
  // Standard output is left to npm, whose `pack` prints the file's name there.
  const options = { env, stdio: ['ignore', process.stderr, process.stderr] };
  execSync('node scripts/ensure-installed.mjs', options);
  execSync('node scripts/build.mjs', options);
}
