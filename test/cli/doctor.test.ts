import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ASSISTANTS } from '../../src/assistants/registry.ts';
import { startProvider } from '../editor/support/scripted-provider.ts';
import { CLI, cliEnv, runCli } from '../support/cli.ts';
import { ADMIN_TOKEN, CLIENT_KEY, startTestProxy, temporaryHome, writeConfig } from '../support/harness.ts';

const KEY = 'sk-work-0123456789abcdef';
const CLAUDE = '.claude/settings.json';
const CODEX = '.codex/config.toml';

async function setUp(assistants, work = {}) {
  const provider = await startProvider('work');
  Object.assign(provider, { key: KEY, models: [{ id: 'large' }] });
  onTestFinished(provider.close);
  const proxy = await startTestProxy({
    providers: { work: { base_url: provider.baseUrl, api_key: KEY, ...work } },
    agents: { build: { models: ['work/large'] } },
  });
  const { home } = proxy;
  for (const id of assistants) await runCli(home, ['connect', id, '--yes']);
  const cwd = join(home.dir, 'project');
  mkdirSync(cwd);

  const doctor = (env = {}) =>
    new Promise((resolve) => {
      execFile(process.execPath, [CLI, 'doctor'], { cwd, env: cliEnv(home, env) }, (error, stdout) => {
        const faults = stdout.split('\n').filter((line) => line.startsWith('fault'));
        resolve({ code: error?.code ?? 0, stdout, faults });
      });
    });
  const write = (file, text) => {
    mkdirSync(dirname(join(home.dir, file)), { recursive: true });
    writeFileSync(join(home.dir, file), text);
  };
  const edit = (file, from, to) => write(file, readFileSync(join(home.dir, file), 'utf8').replace(from, to));
  return { proxy, home, doctor, edit, write };
}

function expectOneFault({ code, stdout, faults }, pattern) {
  expect(faults, stdout).toEqual([expect.stringMatching(pattern)]);
  expect(code).toBe(1);
  for (const secret of [KEY, CLIENT_KEY, ADMIN_TOKEN, 'sk-other']) expect(stdout).not.toContain(secret);
}

test('all is well with every assistant connected, and with edits that do no harm', async () => {
  const { doctor, edit } = await setUp(ASSISTANTS.map(({ id }) => id));
  edit(CLAUDE, '127.0.0.1', 'localhost');
  edit(CODEX, /model_context_window = \d+/, 'model_context_window = 9000');

  const { code, stdout } = await doctor();

  expect(code, stdout).toBe(0);
  for (const { title } of ASSISTANTS) expect(stdout).toMatch(new RegExp(`^ok +${title}:`, 'm'));
});

test.each([
  [
    'another address',
    'claude-code',
    CLAUDE,
    /http:[^"]+/,
    'https://a.test/sk-other',
    /points at https:\/\/a.test,/,
  ],
  ['another key', 'claude-code', CLAUDE, CLIENT_KEY, 'sk-other', /not Turnout's key.*connect claude-code/],
  ['a comment', 'claude-code', CLAUDE, '{', '{ // mine', /ignores .* while it has comments/],
  ['a workspace that is gone', 'claude-code', CLAUDE, /http:[^"]+/, '$&/w/gone', /workspace gone/],
  ['another provider', 'codex', CODEX, '"turnout"', '"openai"', /model_provider in .*connect codex/],
  ['a broken file', 'codex', CODEX, '[model_providers', '[[', /can't be parsed/],
  [
    'another model',
    'opencode',
    '.config/opencode/opencode.json',
    'turnout/auto',
    'a/b',
    /model in .* does not/,
  ],
])('%s in the settings is a fault', async (_, id, file, from, to, fault) => {
  const { doctor, edit } = await setUp([id]);
  edit(file, from, to);
  expectOneFault(await doctor(), fault);
});

test('what leads an assistant elsewhere from outside its file is a fault', async () => {
  const { home, doctor, write } = await setUp(['claude-code']);

  expectOneFault(await doctor({ CLAUDE_CODE_USE_BEDROCK: '1' }), /CLAUDE_CODE_USE_BEDROCK/);
  expectOneFault(await doctor({ CLAUDE_CONFIG_DIR: home.dir }), /In this terminal it reads/);
  expectOneFault(await doctor({ HTTP_PROXY: 'http://ann:sk-other@127.0.0.1:1' }), /NO_PROXY/);
  write(`project/${CLAUDE}`, JSON.stringify({ env: { ANTHROPIC_BASE_URL: 'https://a.test' } }));
  expectOneFault(await doctor(), /wins in this folder/);
  rmSync(join(home.dir, 'project', CLAUDE));
  rmSync(join(home.dir, CLAUDE));
  expectOneFault(await doctor(), /is gone/);
});

test('only Claude Code is diverted by HTTPS_PROXY, and its own settings can exempt Turnout', async () => {
  const { doctor, edit } = await setUp(['claude-code', 'codex']);
  const env = { https_proxy: 'http://127.0.0.1:1' };

  expectOneFault(await doctor(env), /Claude Code: .*HTTPS_PROXY/);
  edit(CLAUDE, '"env": {', '$& "NO_PROXY": "127.0.0.1",');
  expect((await doctor(env)).code).toBe(0);
});

test("a plan's connection is sound until its hooks can't run", async () => {
  const { home, doctor } = await setUp([]);
  for (const id of ['claude-code', 'codex']) await runCli(home, ['connect', id, '--plan', '--yes']);

  expect(await doctor()).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Your plan answers first'),
  });
  rmSync(join(home.dir, 'bin'), { recursive: true });
  expectOneFault(await doctor(), /Claude Code: .*hooks.*--plan/);
});

test.each([
  [{ api_key: 'sk-other-0123456789' }, /Provider work: .*key/i],
  [{ api_key: '${env:WORK_KEY}' }, /WORK_KEY is not set/],
])('the provider %j is a fault', async (work, fault) => {
  const { doctor } = await setUp([], work);
  expectOneFault(await doctor(), fault);
});

test('a model that no provider lists is a fault, under the name that it was given', async () => {
  const { home } = await startTestProxy({ providers: {}, agents: { build: { models: ['nowhere'] } } });
  const { stdout } = await runCli(home, ['doctor']);
  expect(stdout).toMatch(/^fault +Agent build: nowhere: No provider lists/m);
});

test('a broken config is a fault, though the proxy goes on with the last good one', async () => {
  const { home, doctor } = await setUp([]);
  writeConfig(home, '{ "agents": ');
  expect((await doctor()).faults[0]).toMatch(/Config: .*config\.jsonc:1:/);
});

test('a proxy that is not running is a fault, and a stranger on its port is named', async () => {
  const { proxy } = await setUp([]);
  const home = temporaryHome();

  writeConfig(home, { server: { port: 0 } });
  expect(await runCli(home, ['doctor'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('turnout start'),
  });
  writeConfig(home, { server: { port: Number(new URL(proxy.url).port) } });
  expect((await runCli(home, ['doctor'])).stdout).toContain('another program has port');
});
