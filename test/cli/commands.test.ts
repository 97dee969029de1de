import { exec, spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { locateHome } from '../../src/config/home.ts';
import { runCli, startServe } from '../support/cli.ts';
import { eventually, fails, says, startChain, temporaryHome, writeConfig } from '../support/harness.ts';

const GENERATED_SECRETS = { TURNOUT_API_KEY: '', TURNOUT_ADMIN_TOKEN: '' };
const canPaste = process.platform !== 'win32' && spawnSync('curl', ['--version']).status === 0;

describe('serve', () => {
  it.runIf(canPaste)(
    'prints a request that works as pasted, without its key, from a private home',
    async () => {
      const home = locateHome({ TURNOUT_HOME: join(temporaryHome().dir, "Zoë's home") });
      const { output } = await startServe(home, ['--port', '0', '--demo'], GENERATED_SECRETS);
      const [, request] = await eventually(() =>
        /^listening on http:\/\/127\.0\.0\.1:\d+\n(curl .*)\n/.exec(output.stdout).slice(),
      );
      const { stdout } = await promisify(exec)(request, { env: { PATH: process.env.PATH } });
      expect(JSON.parse(stdout).choices[0].message.content).toContain('simulated');

      const key = readFileSync(join(home.dir, 'api-key'), 'utf8');
      expect((await runCli(home, ['key'], GENERATED_SECRETS)).stdout).toBe(key);
      expect(output.stdout + output.stderr).not.toContain(key.trim());
      const modes = ['', 'api-key', 'admin-token'].map((name) => statSync(join(home.dir, name)).mode & 0o777);
      expect(modes).toEqual([0o700, 0o600, 0o600]);
    },
  );

  it('answers every demo request, though one provider is flaky, and saves at SIGTERM', async () => {
    const home = temporaryHome();
    const proxy = await startServe(home, ['--port', '0', '--demo']);
    for (const stream of [true, false, true, false])
      expect((await proxy.ask('openai-chat', { stream })).text).toContain('simulated');
    const { models } = await proxy.stats();
    expect(models['flaky/demo-flaky'].errors).toBeGreaterThan(0);
    expect(await proxy.stop('SIGTERM')).toBe(0);
    expect((await (await startServe(home, ['--port', '0', '--demo'])).stats()).models).toEqual(models);
  });

  it.each(['serve', 'check'])('and %s refuse a broken config with its place', async (command) => {
    const home = temporaryHome();
    writeConfig(home, '{\n  "server": { "port": "eighty" }\n}');
    expect(await runCli(home, [command])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/config\.jsonc:2:\d+: server\.port: /),
    });
  });
});

describe('with a proxy running', () => {
  it('status shows conditions and breakers, and no escape from a provider', async () => {
    const { proxy } = await startChain({ a: fails(401, 'Go \u001b[2J away'), b: says('Hi') });
    await proxy.chat();
    const { stdout } = await runCli(proxy.home, ['status']);
    expect(stdout).toMatch(/\* build .*running on the fallback b\/m/);
    expect(stdout).toMatch(
      /a\/m +needs a key +breaker open for \d+ s .*The key was refused.*\n +b\/m +ready/,
    );
    expect(stdout).toContain('Today: 1 answer\n');
    expect(stdout).not.toContain('\u001b');
  });

  it('use switches a workspace, and names what is in the way', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    await proxy.admin('POST', '/workspaces', { name: 'shop' });
    await proxy.admin('PUT', '/workspaces/shop/agents/own', { models: ['a/own'] });
    expect((await runCli(proxy.home, ['use', 'own', '--workspace', 'shop'])).code).toBe(0);
    expect((await runCli(proxy.home, ['status', '--workspace=shop'])).stdout).toContain('* own');
    expect(await runCli(proxy.home, ['use', 'own'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The agents are: build'),
    });
    await proxy.admin(
      'POST',
      '/workspaces/default/lock',
      { operation: 'Import' },
      { 'x-turnout-user': 'ci' },
    );
    expect(await runCli(proxy.home, ['use', 'build'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('locked by ci for "Import"'),
    });
  });
});

it.each([
  [['status'], 1, 'Start it with `turnout serve`'],
  [['stauts'], 2, 'Did you mean "status"'],
  [['use'], 2, 'AGENT is missing'],
  [['key', 'extra'], 2, 'one word too many'],
  [['serve', '--prot', '1'], 2, 'Did you mean "--port"'],
  [['serve', '--port', '99999'], 2, 'from 0 to 65535'],
  [['serve', '--port'], 2, 'needs a value'],
  [['check', '--config', 'missing.jsonc'], 1, 'no such file'],
])('%j is refused with the fix', async (args, code, words) => {
  expect(await runCli(temporaryHome(), args)).toMatchObject({ code, stderr: expect.stringContaining(words) });
});
