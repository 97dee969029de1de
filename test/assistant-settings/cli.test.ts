import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CLI, cliEnv, runCli, startServe } from '../support/cli';
import { CLIENT_KEY, temporaryHome, writeConfig } from '../support/harness';

// Each of these starts the command several times.
vi.setConfig({ testTimeout: 120_000 });

function setUp(server = {}) {
  const home = temporaryHome();
  const agentOf = (max_context) => ({ models: [{ provider: 'demo', model: 'steady', max_context }] });
  writeConfig(home, {
    server,
    providers: { demo: {} },
    agents: { big: agentOf(200_000), small: agentOf(64_000) },
  });
  const folder = join(home.dir, 'shop');
  mkdirSync(folder);
  const path = join(home.dir, '.claude/settings.json');
  return {
    home,
    folder,
    path,
    variables: (file = path) => JSON.parse(readFileSync(file, 'utf8')).env,
    turnout: (line, input = '') =>
      spawnSync(process.execPath, [CLI, ...line.split(' ')], {
        env: cliEnv(home),
        cwd: folder,
        input,
        encoding: 'utf8',
      }),
  };
}

test('connect and disconnect ask first, and work with no proxy running', () => {
  const { turnout, variables, path } = setUp({ port: 4321 });
  for (const answer of ['', 'n\n']) {
    const declined = turnout('connect claude-code', answer);
    expect(declined).toMatchObject({ status: 1, stderr: expect.stringContaining('--yes') });
    expect(declined.stdout).toContain('+ env.ANTHROPIC_AUTH_TOKEN = "********"');
    expect(existsSync(path)).toBe(false);
  }

  const agreed = turnout('connect claude-code', 'y\n');
  expect(agreed.stdout).toContain('`turnout serve`');
  expect(agreed.stdout).not.toContain(CLIENT_KEY);
  expect(variables()).toMatchObject({
    ANTHROPIC_BASE_URL: 'http://127.0.0.1:4321',
    ANTHROPIC_AUTH_TOKEN: CLIENT_KEY,
    CLAUDE_CODE_MAX_CONTEXT_TOKENS: '200000',
  });
  expect(turnout('connect claude-code').stdout).toContain('already connected');

  expect(turnout('disconnect claude-code').status).toBe(1);
  expect(turnout('disconnect claude-code --yes').status).toBe(0);
  expect(existsSync(path)).toBe(false);
  expect(turnout('disconnect claude-code').stdout).toContain('not connected');
});

test('a running proxy gives its real port, and a switch offers the new window', async () => {
  const { home, turnout, variables } = setUp({ port: 4321 });
  const proxy = await startServe(home);
  turnout('connect claude-code --yes');
  expect(variables().ANTHROPIC_BASE_URL).toBe(proxy.url);
  expect(turnout('use big').stdout).not.toContain('out of date');

  expect(turnout('use small').stdout).toContain('CLAUDE_CODE_MAX_CONTEXT_TOKENS = "64000" (was "200000")');
  expect(variables().CLAUDE_CODE_MAX_CONTEXT_TOKENS).toBe('200000');
  turnout('use small --yes');
  expect(variables().CLAUDE_CODE_MAX_CONTEXT_TOKENS).toBe('64000');

  await proxy.stop('SIGTERM');
  turnout('connect codex --yes');
  expect(readFileSync(join(home.dir, '.codex/config.toml'), 'utf8')).toContain(
    'model_context_window = 64000',
  );
});

test('--workspace sets up the current folder, creating the workspace', async () => {
  const { home, folder, turnout, variables, path } = setUp({ port: 4321 });
  const file = join(folder, '.claude/settings.local.json');
  expect(turnout('connect claude-code --workspace shop --yes').stdout).toContain(
    'Created the workspace shop',
  );
  expect(variables(file).ANTHROPIC_BASE_URL).toBe('http://127.0.0.1:4321/w/shop');

  const proxy = await startServe(home);
  turnout('use small --workspace shop --yes');
  expect(variables(file)).toEqual({
    ANTHROPIC_BASE_URL: `${proxy.url}/w/shop`,
    ANTHROPIC_MODEL: 'auto',
    CLAUDE_CODE_MAX_CONTEXT_TOKENS: '64000',
  });
  expect(variables().CLAUDE_CODE_MAX_CONTEXT_TOKENS).toBe('200000');

  turnout('disconnect claude-code --workspace shop --yes');
  expect([existsSync(file), existsSync(path)]).toEqual([false, true]);
});

test.each([
  ['aider', 'OPENAI_API_BASE='],
  ['kilo-editor', 'Base URL: '],
  ['zed', '"api_url": '],
])('%s gets values to paste', (id, label) => {
  const { stdout } = setUp({ port: 4321 }).turnout(`connect ${id}`);
  expect(stdout).toMatch(new RegExp(`${label}["']?http://127.0.0.1:4321/v1`));
  expect(stdout).toContain(CLIENT_KEY);
});

test.each([
  [['connect', 'claud'], 'Did you mean'],
  [['connect', 'cursor'], "can't reach this machine"],
  [['disconnect', 'cline'], 'Remove the values that you pasted'],
  [['connect', 'codex', '--yes'], 'Give "server.port" a fixed number'],
])('turnout %j says what is wrong', async (args, message) => {
  expect(await runCli(setUp({ port: 0 }).home, args)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});
