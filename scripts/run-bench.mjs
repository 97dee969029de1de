// Usage: node scripts/run-bench.mjs [MEASUREMENT] [OPTION...]
// Builds the benchmark, installs what the measurement needs, and runs it offline. docs/performance.md lists them.
import { spawnSync } from 'node:child_process';
import { build } from 'esbuild';
import { peersDir } from './test-programs.mjs';

const OUT_DIR = 'node_modules/.cache/bench';

function run(command, args) {
  const { status } = spawnSync(command, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

const args = process.argv.slice(2);
const measurement = /^\w/.test(args[0] ?? '') ? args[0] : 'compare';
if (measurement === 'compare') run(process.execPath, ['scripts/install-test-programs.mjs', 'peers']);
if (measurement === 'editor') {
  run('npm', ['run', '--silent', 'package']);
  run(process.execPath, ['scripts/install-test-programs.mjs', 'editor']);
}

await build({
  entryPoints: ['bench/speed/*.ts', 'bench/speed/programs/*.ts'],
  entryNames: '[name]',
  outdir: OUT_DIR,
  outExtension: { '.js': '.mjs' },
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
  logLevel: 'warning',
});
const program = measurement === 'editor' ? 'in-editor' : 'main';
const bench = [process.execPath, `${OUT_DIR}/${program}.mjs`, ...args, '--peers', peersDir];
run(process.execPath, ['scripts/run-offline.mjs', ...bench]);
