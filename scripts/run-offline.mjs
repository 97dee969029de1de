// Usage: node scripts/run-offline.mjs COMMAND [ARGUMENT...]
// Runs a command with loopback as its only network, a temporary home and none of the caller's keys, so
// that the third-party programs under test can reach nothing but the test's own servers. Linux only.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cacheDir } from './test-programs.mjs';

const PASSED_ON = [
  'CI',
  'TERM',
  'NO_COLOR',
  'CHROMIUM',
  'EDITOR_VERSION',
  'ALL_ASSISTANTS',
  'TURNOUT_TEST_DATA',
];

const home = mkdtempSync(join(tmpdir(), 'offline-'));
const env = {
  ...Object.fromEntries(PASSED_ON.map((name) => [name, process.env[name]])),
  PATH: `${dirname(process.execPath)}:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin`,
  HOME: home,
  LANG: 'C.UTF-8',
  TURNOUT_TEST_CACHE: cacheDir,
};
// Only root may make a network namespace, so other users become root of a user namespace first.
const namespaces = process.getuid?.() === 0 ? ['--net'] : ['--net', '--map-root-user'];
const command = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...process.argv.slice(2)];

const { status, error } = spawnSync('unshare', [...namespaces, ...command], { env, stdio: 'inherit' });
rmSync(home, { recursive: true, force: true });
if (error) console.error(`Could not run unshare, which these tests need: ${error.message}`);
process.exit(status ?? 1);
