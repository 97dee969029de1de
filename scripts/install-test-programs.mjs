// Usage: node scripts/install-test-programs.mjs NAME...
// Installs the editor and the named assistants into the user's cache. Finished installs are left alone.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  ASSISTANT_PACKAGES,
  assistantDir,
  EDITOR_NODE_VERSION,
  EDITOR_VERSION,
  editorDir,
} from './test-programs.mjs';

function runScript(name, args) {
  execFileSync('bash', [fileURLToPath(new URL(name, import.meta.url)), ...args], { stdio: 'inherit' });
}

function installEditor() {
  const browser = process.env.CHROMIUM ? [] : ['chromium'];
  runScript('install-system-packages.sh', browser);
  runScript('install-editor.sh', [editorDir, EDITOR_VERSION, EDITOR_NODE_VERSION]);
}

function installAssistant(name) {
  const dir = assistantDir(name);
  const stamp = join(dir, '.installed');
  if (existsSync(stamp)) return;
  console.log(`Installing ${ASSISTANT_PACKAGES[name]} into ${dir}`);
  mkdirSync(dir, { recursive: true });
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', '--prefix', dir];
  execFileSync('npm', ['install', ...flags, ASSISTANT_PACKAGES[name]], { stdio: 'inherit' });
  writeFileSync(stamp, '');
}

const known = ['editor', ...Object.keys(ASSISTANT_PACKAGES)];
const names = process.argv.slice(2);
if (names.length === 0 || !names.every((name) => known.includes(name))) {
  console.error(`Name one or more of: ${known.join(', ')}`);
  process.exit(2);
}

// Whatever is installed here is then run by run-offline.mjs, which needs these.
runScript('install-system-packages.sh', ['ip:iproute2', 'unshare:util-linux']);
for (const name of names) {
  if (name === 'editor') installEditor();
  else installAssistant(name);
}
