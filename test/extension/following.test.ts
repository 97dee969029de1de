// A window that shows a proxy which something else runs: `turnout serve`, another version, or a gateway.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ProxyConnection } from '../../src/extension/proxy/proxy-connection';
import { KeyStorage } from '../../src/extension/secrets/key-storage';
import { ProviderKeys } from '../../src/extension/secrets/provider-keys';
import { stakeClaim } from '../../src/server/owner/claims';
import { proofOf } from '../../src/server/owner/proof';
import { startProvider } from '../editor/support/scripted-provider';
import { ADMIN_TOKEN, SECRETS_ENV, startTestProxy, temporaryHome, writeConfig } from '../support/harness';
import { editorStorage } from './editor-storage';

const provider = await startProvider('work');
afterAll(() => provider.close());

const PATIENCE = { timeout: 20_000 };
const CONFIG = {
  server: { port: 0 },
  providers: { work: { base_url: provider.baseUrl, api_key: '${secret:WORK}' } },
  agents: { build: { models: ['work/large'] }, fast: { models: ['work/small'] } },
};

/** A window whose secret storage holds the provider's key. */
function openWindow(home, gateway) {
  const log = () => {};
  const options = { workerPath: resolve('dist/worker.js'), home, env: SECRETS_ENV, log, gateway };
  const connection = new ProxyConnection(() => ({ ...options, readSecrets: () => keys.forNewProxy() }));
  const storage = new KeyStorage(editorStorage({ WORK: 'sk-from-the-editor' }), home, async () => false);
  const keys = new ProviderKeys(storage, connection, log);
  const history = [];
  connection.subscribe((status) => history.push(status));
  onTestFinished(() => connection.stop());
  connection.start();
  const reaches = (status) => expect.poll(() => connection.status, PATIENCE).toMatchObject(status);
  return { connection, history, reaches };
}

const withProvider = (condition) => ({ providers: [{ name: 'work', condition }] });
const gatewayAt = (url, token = ADMIN_TOKEN) => ({ url, adminToken: async () => token });

/** Stands for an owner whose state this version can't read. It records what is sent to it. */
async function startFutureOwner(home, adminToken) {
  const authorizations = [];
  const server = createServer((request, response) => {
    authorizations.push(request.headers.authorization);
    const challenge = new URL(request.url, 'http://localhost').searchParams.get('challenge');
    if (!challenge) return response.write('event: state\ndata: {"shape":"new"}\n\n');
    const proof = proofOf(adminToken, challenge, server.address().port);
    response.end(JSON.stringify({ proof, instance: 'future', version: '9.0.0' }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  writeConfig(home, CONFIG);
  stakeClaim(home, 1, {
    url: `http://127.0.0.1:${server.address().port}`,
    instance: 'future',
    pid: process.pid,
  });
  return { authorizations, close };
}

test("an owner gets the editor's secrets, and its successor has them from its first moment", async () => {
  const proxy = await startTestProxy(CONFIG);
  const window = openWindow(proxy.home);
  await window.reaches({ role: 'follower', state: withProvider('ok') });

  await proxy.close();

  await window.reaches({ role: 'owner' });
  expect(window.history.find(({ role }) => role === 'owner').state).toMatchObject(withProvider('ok'));
});

test('a window follows its own workspace, and the default one again when that is deleted', async () => {
  const proxy = await startTestProxy(CONFIG);
  const { connection, reaches } = openWindow(proxy.home);
  const admin = await connection.admin();
  await admin.workspaces.create('shop');

  connection.workspace.follow('shop');
  await connection.switchAgent('fast');
  await reaches({ state: { workspace: { name: 'shop' }, active_agent: 'fast' } });
  expect(await connection.baseUrl()).toBe(`${proxy.url}/w/shop/v1`);

  await admin.workspaces.remove('shop');
  await reaches({ state: { workspace: { name: 'default' }, active_agent: 'build' } });
});

test('an owner of a version that cannot be read is named, and replaced when it goes', async () => {
  const home = temporaryHome();
  const owner = await startFutureOwner(home, ADMIN_TOKEN);
  const window = openWindow(home);
  await window.reaches({ problem: { code: 'other_version', message: expect.stringContaining('9.0.0') } });

  owner.close();
  await window.reaches({ role: 'owner' });
});

test('an owner that cannot prove itself is sent no secret, and is replaced when it goes', async () => {
  const home = temporaryHome();
  const owner = await startFutureOwner(home, 'another-token');
  const window = openWindow(home);
  await window.reaches({ problem: { code: 'proxy_unproved' } });
  expect(new Set(owner.authorizations)).toEqual(new Set([undefined]));

  owner.close();
  await window.reaches({ role: 'owner' });
});

test("a gateway is shown and controlled, and never gets the editor's secrets", async () => {
  const gateway = await startTestProxy(CONFIG);
  const { connection, reaches } = openWindow(temporaryHome(), gatewayAt(gateway.url));
  await connection.switchAgent('fast');
  await reaches({ role: 'gateway', state: { active_agent: 'fast' } });
  await connection.switchAgent('build');
  await reaches({ state: { active_agent: 'build', ...withProvider('unavailable') } });
});

test('a gateway that refuses the token asks for the secrets again', async () => {
  const gateway = await startTestProxy(CONFIG);
  await openWindow(temporaryHome(), gatewayAt(gateway.url, 'wrong')).reaches({
    problem: { code: 'gateway_secrets' },
  });
});

test('a gateway that goes is reported, and followed again when it returns', async () => {
  const gateway = await startTestProxy(CONFIG);
  const window = openWindow(temporaryHome(), gatewayAt(gateway.url));
  await window.reaches({ role: 'gateway' });

  await gateway.close();
  await window.reaches({ problem: { code: 'gateway_unreachable' } });

  await startTestProxy(CONFIG, { port: Number(new URL(gateway.url).port) });
  await window.reaches({ role: 'gateway' });
});
