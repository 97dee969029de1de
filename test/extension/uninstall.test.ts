// The built uninstall script, run from a copy of the extension as the editor runs it.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { currentClaim, isRunning } from '../../src/server/owner/claims.ts';
import { endBackgroundProxy } from '../support/background.ts';
import { cliEnv, runCli } from '../support/cli.ts';
import { temporaryHome, writeConfig } from '../support/harness.ts';

function install() {
  const home = temporaryHome();
  onTestFinished(() => endBackgroundProxy(home));
  writeConfig(home, { server: { port: 0 } });
  const dist = join(home.dir, 'extensions/turnout.turnout-llm/dist');
  cpSync('dist', dist, { recursive: true });
  const run = (script, ...args) =>
    promisify(execFile)(process.execPath, [join(dist, script), ...args], { env: cliEnv(home) });
  return {
    home,
    fromExtension: (...args) => run('cli.js', ...args),
    uninstall: () => run('uninstall.js', '--type=extension-post-uninstall'),
    hasSettings: (file) => existsSync(join(home.dir, file)),
  };
}

test("another copy's assistants and background proxy are left alone", async () => {
  const { home, fromExtension, uninstall, hasSettings } = install();
  await runCli(home, ['start']);
  await runCli(home, ['connect', 'opencode', '--yes']);
  await fromExtension('connect', 'claude-code', '--yes');

  await uninstall();

  expect(hasSettings('.claude/settings.json')).toBe(false);
  expect(hasSettings('.config/opencode/opencode.json')).toBe(true);
  expect(isRunning(currentClaim(home).pid)).toBe(true);
});

test("a broken file keeps nothing else from being undone, the first release's connections included", async () => {
  const { home, fromExtension, uninstall, hasSettings } = install();
  await fromExtension('start');
  for (const id of ['claude-code', 'opencode']) await fromExtension('connect', id, '--yes');
  writeFileSync(join(home.dir, '.claude/settings.json'), '{ "env": ');
  for (const name of readdirSync(join(home.dir, 'assistants'))) {
    const path = join(home.dir, 'assistants', name);
    writeFileSync(
      path,
      JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), installation: undefined }),
    );
  }

  await expect(uninstall()).rejects.toThrow(/settings\.json was left untouched/);

  expect(hasSettings('.config/opencode/opencode.json')).toBe(false);
  expect(isRunning(currentClaim(home).pid)).toBe(false);
});
