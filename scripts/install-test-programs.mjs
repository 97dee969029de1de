// Usage: node scripts/install-test-programs.mjs NAME...
// Installs the editor, assistants, model servers or the benchmark's peers into the user's cache, unless they are there.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  ASSISTANT_PACKAGES,
  assistantDir,
  EDITOR_NODE_VERSION,
  EDITOR_VERSION,
  editorDir,
  LITELLM_PACKAGES,
  MODEL_SERVER_VERSIONS,
  modelServerDir,
  PEER_PACKAGES,
  peersDir,
} from './test-programs.mjs';

function runScript(name, args) {
  execFileSync('bash', [fileURLToPath(new URL(name, import.meta.url)), ...args], { stdio: 'inherit' });
}

function installEditor() {
  const browser = process.env.CHROMIUM ? [] : ['chromium'];
  runScript('install-system-packages.sh', browser);
  runScript('install-editor.sh', [editorDir, EDITOR_VERSION, EDITOR_NODE_VERSION]);
}

function installPackages(dir, packages, extraFlags = []) {
  const stamp = join(dir, '.installed');
  if (existsSync(stamp)) return;
  console.log(`Installing ${packages.join(', ')} into ${dir}`);
  mkdirSync(dir, { recursive: true });
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', '--prefix', dir];
  execFileSync('npm', ['install', ...flags, ...extraFlags, ...packages], { stdio: 'inherit' });
  writeFileSync(stamp, '');
}

function installFromCondaForge(name, dir, packages) {
  const stamp = join(dir, '.installed');
  if (existsSync(stamp)) return;
  if (spawnSync('micromamba', ['--version']).error) {
    console.error(`${name} comes from conda-forge. Install micromamba, then try again.`);
    process.exit(1);
  }
  console.log(`Installing ${name} into ${dir}`);
  rmSync(dir, { recursive: true, force: true });
  const flags = ['--yes', '--quiet', '--prefix', dir, '--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', ...flags, ...packages], {
    stdio: 'inherit',
  });
  writeFileSync(stamp, '');
}

function installModelServer(name) {
  installFromCondaForge(name, modelServerDir(name), [`${name}=${MODEL_SERVER_VERSIONS[name]}=cpu*`]);
}

function installPeers() {
  installPackages(peersDir, PEER_PACKAGES, ['--legacy-peer-deps']);
  installFromCondaForge('LiteLLM', join(peersDir, 'litellm'), LITELLM_PACKAGES);
}

const known = ['editor', 'peers', ...Object.keys(ASSISTANT_PACKAGES), ...Object.keys(MODEL_SERVER_VERSIONS)];
const names = process.argv.slice(2);
if (names.length === 0 || !names.every((name) => known.includes(name))) {
  console.error(`Name one or more of: ${known.join(', ')}`);
  process.exit(2);
}

// Whatever is installed here is then run by run-offline.mjs, which needs these.
runScript('install-system-packages.sh', ['ip:iproute2', 'unshare:util-linux']);
// Its terminal session is driven through tmux.
if (names.includes('claude-code')) runScript('install-system-packages.sh', ['tmux']);
for (const name of names) {
  if (name === 'editor') installEditor();
  else if (name === 'peers') installPeers();
  else if (name in MODEL_SERVER_VERSIONS) installModelServer(name);
  else installPackages(assistantDir(name), [ASSISTANT_PACKAGES[name]]);
}
