// A window's proxy moves to a background process and back. The built worker runs in real threads.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { VERSION } from '../../src/base/version.ts';
import { ProxyConnection } from '../../src/extension/proxy/proxy-connection.ts';
import { currentClaim, isRunning } from '../../src/server/owner/claims.ts';
import { startProvider } from '../editor/support/scripted-provider.ts';
import { commandLineAndEnvironment, endBackgroundProxy, keepAsking } from '../support/background.ts';
import { cliEnv, runCli, startServe } from '../support/cli.ts';
import { freePort } from '../support/free-port.ts';
import {
  CLIENT_KEY,
  clientsOf,
  eventually,
  HELLO,
  SECRETS_ENV,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';

const KEY = 'sk-work-0123456789abcdef';

async function setUp(api_key = '${secret:WORK}') {
  const provider = await startProvider('work');
  provider.key = KEY;
  const home = temporaryHome();
  const port = await freePort();
  const config = {
    server: { port },
    providers: { work: { base_url: provider.baseUrl, api_key } },
    agents: { build: { models: ['work/large'] } },
  };
  writeConfig(home, config);
  const windows = [];
  onTestFinished(async () => {
    await Promise.all(windows.map((window) => window.stop()));
    endBackgroundProxy(home);
    provider.close();
  });

  function openWindow(secrets = { WORK: KEY }) {
    const logs = [];
    const window = new ProxyConnection(() => ({
      workerPath: resolve('dist/worker.js'),
      home,
      env: SECRETS_ENV,
      log: (level, message) => logs.push(`${level}: ${message}`),
      readSecrets: async () => secrets,
    }));
    windows.push(window);
    window.start();
    return Object.assign(window, { logs });
  }
  const runsIn = (place) => eventually(() => expect(currentClaim(home)?.runsIn).toBe(place));
  async function closeOnlyWindow(window = openWindow()) {
    await expectRole(window, 'owner');
    await window.stop({ keepRunning: true });
    await runsIn('background');
  }
  const proxy = clientsOf(`http://127.0.0.1:${port}`);
  return { provider, home, config, proxy, openWindow, closeOnlyWindow, runsIn };
}

function expectRole(window, role) {
  return eventually(() => expect(window.status).toMatchObject({ kind: 'running', role }));
}

test("the background process has the editor's key, in memory only", async () => {
  const { home, proxy, closeOnlyWindow } = await setUp();

  await closeOnlyWindow();

  expect((await proxy.chat()).text).toContain('Hello from work');
  expect(readFileSync(join(home.dir, 'background.log'), 'utf8')).not.toContain(KEY);
  if (process.platform === 'linux')
    expect(commandLineAndEnvironment(currentClaim(home).pid)).not.toContain(KEY);
});

test('a new window takes the proxy back under load, and every request is answered and counted', async () => {
  const { home, proxy, openWindow, closeOnlyWindow } = await setUp();
  await closeOnlyWindow();
  const { pid } = currentClaim(home);
  const stopAsking = keepAsking(proxy.url, CLIENT_KEY, 4);

  await expectRole(openWindow(), 'owner');
  await eventually(() => expect(isRunning(pid)).toBe(false));

  const outcomes = await stopAsking();
  expect(new Set(outcomes)).toEqual(new Set([200]));
  expect((await proxy.stats()).models['work/large'].requests).toBe(outcomes.length);
  expect(readFileSync(join(home.dir, 'background.log'), 'utf8')).not.toContain('error');
});

test('a new window follows the background process until its answer has ended', async () => {
  const { provider, proxy, openWindow, closeOnlyWindow, home } = await setUp();
  await closeOnlyWindow();
  provider.stalls = true;
  const client = new AbortController();
  const answer = proxy.ask('openai-chat', { stream: true, signal: client.signal }).catch(() => undefined);
  await eventually(() => expect(provider.openAnswers).toBe(1));

  const window = openWindow();
  await expectRole(window, 'follower');
  expect(currentClaim(home).runsIn).toBe('background');

  client.abort();
  await answer;
  await expectRole(window, 'owner');
});

test("an answer that outlasts its window ends with the protocol's own error", async () => {
  const { provider, proxy, openWindow, closeOnlyWindow } = await setUp();
  const window = openWindow();
  await expectRole(window, 'owner');
  provider.stalls = true;
  const answer = proxy.call('POST', '/v1/messages', {
    model: 'auto',
    max_tokens: 9,
    messages: HELLO,
    stream: true,
  });
  await eventually(() => expect(provider.openAnswers).toBe(1));

  await closeOnlyWindow(window);

  expect((await answer).text).toMatch(/Hello from work.*event: error.*Turnout is restarting/s);
});

test('a window that closes beside another leaves the proxy to that one', async () => {
  const { proxy, openWindow } = await setUp();
  const first = openWindow();
  await expectRole(first, 'owner');
  const second = openWindow();
  await expectRole(second, 'follower');

  await first.stop({ keepRunning: true });

  await expectRole(second, 'owner');
  expect((await proxy.chat()).status).toBe(200);
});

test('a config that is broken as the window closes costs nothing, and its fix brings the proxy back', async () => {
  const { home, config, proxy, openWindow, closeOnlyWindow } = await setUp();
  const window = openWindow();
  await expectRole(window, 'owner');
  writeConfig(home, '{ "agents": ');

  await closeOnlyWindow(window);
  const next = openWindow();
  await expectRole(next, 'follower');
  expect((await proxy.chat()).text).toContain('Hello from work');

  writeConfig(home, config);
  await expectRole(next, 'owner');
});

test('a window that lacks a key leaves the proxy where that key is', async () => {
  const { home, proxy, openWindow } = await setUp('${env:WORK_KEY}');
  await runCli(home, ['start'], { WORK_KEY: KEY });

  const window = openWindow({});

  await eventually(() => expect(window.logs.join('\n')).toMatch(/stays in the background.*for work/));
  await expectRole(window, 'follower');
  expect((await proxy.chat()).status).toBe(200);
});

test('a window takes the proxy back to the port that the config names by now', async () => {
  const { home, config, openWindow, closeOnlyWindow } = await setUp();
  await closeOnlyWindow();
  const port = await freePort();
  writeConfig(home, { ...config, server: { port } });

  await expectRole(openWindow(), 'owner');

  expect((await clientsOf(`http://127.0.0.1:${port}`).chat()).status).toBe(200);
});

test.each([
  ['an older background proxy is replaced', '0.0.9', 'owner', VERSION],
  ['a newer one is followed', '10.0.0', 'follower', '10.0.0'],
])('%s', async (_, version, role, versionAfter) => {
  const { home, openWindow } = await setUp(KEY);
  const copy = join(temporaryHome().dir, 'dist');
  cpSync('dist', copy, { recursive: true });
  const cli = join(copy, 'cli.js');
  writeFileSync(cli, readFileSync(cli, 'utf8').replace(`version = "${VERSION}"`, `version = "${version}"`));
  execFileSync(process.execPath, [cli, 'start'], { env: cliEnv(home) });

  const window = openWindow();

  await expectRole(window, role);
  expect(window.status.state.version).toBe(versionAfter);
});

test.skipIf(process.platform === 'win32')(
  'a followed proxy that freezes is not shown as running',
  async () => {
    const { home, openWindow } = await setUp();
    const { child } = await startServe(home, []);
    const window = openWindow();
    await expectRole(window, 'follower');

    child.kill('SIGSTOP');
    await eventually(() => expect(window.status).toMatchObject({ problem: { code: 'proxy_silent' } }));

    child.kill('SIGCONT');
    await expectRole(window, 'follower');
  },
);
