// These run the built worker in real threads, on real sockets.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { loadSecrets, locateHome } from '../../src/config/home';
import { createApi } from '../../src/extension/extension-api';
import { ProxyConnection } from '../../src/extension/proxy/proxy-connection';
import { startProvider } from '../editor/support/scripted-provider';

const PATIENCE = { timeout: 20_000 };

let home, connections, threads, provider;
const recordThread = (thread) => threads.push(thread);

beforeEach(async () => {
  provider = await startProvider('work');
  home = locateHome({ TURNOUT_HOME: mkdtempSync(join(tmpdir(), 'turnout-')) });
  connections = [];
  threads = [];
  process.on('worker', recordThread);
  writeConfig();
});

afterEach(async () => {
  process.off('worker', recordThread);
  await Promise.all(connections.map((connection) => connection.stop()));
  provider.close();
  rmSync(home.dir, { recursive: true, force: true });
});

function writeConfig({ port = 0 } = {}) {
  const config = {
    server: { port },
    providers: { work: { base_url: provider.baseUrl, api_key: 'unused' } },
    agents: { build: { models: ['work/large'] }, fast: { models: ['work/small'] } },
  };
  writeFileSync(home.configPath, JSON.stringify(config));
}

function openWindow(options = {}) {
  const workerPath = resolve('dist/worker.js');
  const connection = new ProxyConnection(() => ({ workerPath, home, env: {}, log: () => {}, ...options }));
  connections.push(connection);
  connection.start();
  return { connection, api: createApi(connection) };
}

function expectStatus({ connection }, status) {
  return expect.poll(() => connection.status, PATIENCE).toMatchObject(status);
}

test('the API waits for the proxy and controls its agents', async () => {
  const { api } = openWindow();

  expect((await fetch(`${await api.ready}/healthz`)).status).toBe(200);
  expect((await api.agents()).map(({ name }) => name)).toEqual(['build', 'fast']);
  await api.switchAgent('fast');
  expect(await api.activeAgent()).toBe('fast');
  await expect(api.switchAgent('nobody')).rejects.toThrow(/nobody/);
});

test('a worker that dies is replaced, with the active agent kept', async () => {
  const window = openWindow();
  await window.api.switchAgent('fast');

  await threads[0].terminate();

  await expect.poll(() => threads.length, PATIENCE).toBe(2);
  await expectStatus(window, { kind: 'running', role: 'owner', state: { active_agent: 'fast' } });
  expect((await fetch(`${await window.api.ready}/healthz`)).status).toBe(200);
});

test('a worker that keeps dying is given up on, until a restart', async () => {
  const workerPath = join(home.dir, 'faulty-worker.js');
  writeFileSync(workerPath, 'throw new Error("Out of luck.")');
  const window = openWindow({ workerPath, retryDelaysMs: { crashed: [1, 2] } });

  await expect(window.api.ready).rejects.toThrow(/stopped 3 times in a row\. Out of luck\. .*Restart Proxy/);
  expect(threads).toHaveLength(3);

  writeFileSync(workerPath, `require(${JSON.stringify(resolve('dist/worker.js'))})`);
  window.connection.start();
  await expectStatus(window, { kind: 'running' });
});

test('a broken config stops the start, and fixing it starts the proxy', async () => {
  writeFileSync(home.configPath, '{ "agents": ');
  const window = openWindow();
  await expect(window.api.ready).rejects.toMatchObject({ code: 'invalid_config' });

  writeConfig();
  await expectStatus(window, { kind: 'running' });
});

test('a port in use is named', async ({ onTestFinished }) => {
  const stranger = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  onTestFinished(() => void stranger.close());
  await once(stranger, 'listening');
  const { port } = stranger.address();
  writeConfig({ port });

  const problem = { code: 'port_in_use', message: expect.stringContaining(String(port)) };
  await expectStatus(openWindow(), { kind: 'stopped', problem });
});

test('a second window follows the first, and takes over when it closes', async () => {
  const first = openWindow();
  await first.api.ready;
  const second = openWindow();

  await first.api.switchAgent('fast');
  await expectStatus(second, { role: 'follower', state: { active_agent: 'fast' } });

  await first.connection.stop();
  await expectStatus(second, { role: 'owner', state: { active_agent: 'fast' } });
});

test('windows that open together end with one owner, and none reports a failure', async () => {
  const windows = [openWindow(), openWindow(), openWindow()];
  await Promise.all(windows.map(({ api }) => api.ready));

  const roles = windows.map(({ connection }) => connection.status.role);
  expect(roles.sort()).toEqual(['follower', 'follower', 'owner']);
});

test('stopping saves what was counted a moment before', async () => {
  const headers = {
    authorization: `Bearer ${loadSecrets(home, {}).clientKey}`,
    'content-type': 'application/json',
  };
  const readCounters = async ({ api }) =>
    (await (await fetch(`${await api.ready}/statsz`, { headers })).json()).models;

  const first = openWindow();
  const body = JSON.stringify({ model: 'auto', messages: [{ role: 'user', content: 'Hi' }] });
  const answer = await fetch(`${await first.api.ready}/v1/chat/completions`, {
    method: 'POST',
    headers,
    body,
  });
  await answer.text();
  const counters = await readCounters(first);
  await first.connection.stop();

  expect(counters[answer.headers.get('x-turnout-target')].requests).toBe(1);
  expect(await readCounters(openWindow())).toEqual(counters);
});

test('stopping during the start leaves no thread behind', async () => {
  const { connection, api } = openWindow();
  const ready = expect(api.ready).rejects.toThrow(/shut down/);
  const [thread] = await once(process, 'worker');

  await connection.stop();

  await ready;
  expect(thread.threadId).toBe(-1);
});
