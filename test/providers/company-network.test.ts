import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { type AddressInfo, connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished } from 'vitest';
import { withOutboundProxy } from '../../src/extension/proxy/outbound-proxy.ts';
import { proxyFor } from '../../src/providers/network/outbound-proxy.ts';
import {
  clientsOf,
  SECRETS_ENV,
  says,
  startProvider,
  startTestProxy,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';

/** No resolver knows it, so only the test's own proxy can reach it. */
const HOST = 'provider.test';
const hasOpenSsl = spawnSync('openssl', ['version']).status === 0;
if (!hasOpenSsl) process.stderr.write('Skipped "behind a company proxy": it needs the openssl command.\n');

function issueCertificate() {
  const { dir } = temporaryHome();
  const create = (name: string, ...more: string[]) => {
    const key = [
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:prime256v1',
      '-nodes',
      '-keyout',
      `${name}.key`,
    ];
    const certificate = ['-days', '2', '-subj', `/CN=${name}`, '-out', `${name}.pem`];
    execFileSync('openssl', ['req', '-x509', ...key, ...certificate, ...more], { cwd: dir, stdio: 'pipe' });
  };
  create('authority');
  create(
    HOST,
    '-CA',
    'authority.pem',
    '-CAkey',
    'authority.key',
    '-addext',
    `subjectAltName=DNS:${HOST},IP:127.0.0.1`,
  );
  const read = (file: string) => readFileSync(join(dir, file));
  return { authority: join(dir, 'authority.pem'), key: read(`${HOST}.key`), cert: read(`${HOST}.pem`) };
}

async function listen(server: Pick<Server, 'listen' | 'close' | 'address'>) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

function splice(socket: Socket, port: number) {
  const onward = connect(port, '127.0.0.1');
  socket.pipe(onward).pipe(socket);
  socket.on('error', () => onward.destroy());
  onward.on('error', () => socket.destroy());
}

/** A TLS provider with a private authority, and a proxy that wants a login and tunnels to that provider alone. */
async function startCompany() {
  const { authority, key, cert } = issueCertificate();
  const provider = await startProvider(says('From behind the proxy'));
  const plainPort = Number(new URL(provider.origin).port);
  const serverNames: unknown[] = [];
  const tlsServer = createTlsServer({ key, cert }, (socket) => {
    serverNames.push(socket.servername);
    splice(socket, plainPort);
  });
  const tlsPort = await listen(tlsServer);
  const tunnels: string[] = [];
  const gate = createServer().on('connect', ({ url, headers }, socket) => {
    tunnels.push(url);
    if (headers['proxy-authorization'] !== `Basic ${btoa('ann:p@ssword')}`)
      return socket.end('HTTP/1.1 407 Login\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    splice(socket, tlsPort);
  });
  const proxyHost = `127.0.0.1:${await listen(gate)}`;
  const env = { HTTPS_PROXY: `http://ann:p%40ssword@${proxyHost}`, NODE_EXTRA_CA_CERTS: authority };
  const start = (changes: object, host = HOST) => {
    const work = { base_url: `https://${host}/v1`, api_key: 'sk-company-key' };
    const config = { providers: { work }, agents: { build: { models: ['work/m'], max_retries: 0 } } };
    return startTestProxy(config, { env: { ...env, ...changes } });
  };
  return { provider, tunnels, serverNames, tlsPort, proxyHost, authority, start };
}

describe.skipIf(!hasOpenSsl)('behind a company proxy', () => {
  it('a request is tunnelled to a TLS provider with a private authority', async () => {
    const { provider, tunnels, serverNames, start } = await startCompany();
    const proxy = await start({});
    expect((await proxy.ask('openai-chat', { stream: true })).text).toBe('From behind the proxy');
    expect(new Set(tunnels)).toEqual(new Set([`${HOST}:443`]));
    expect(new Set(serverNames)).toEqual(new Set([HOST]));
    expect(provider.requests[0]?.headers).toMatchObject({
      host: HOST,
      authorization: 'Bearer sk-company-key',
    });
    expect(provider.requests[0]?.headers).not.toHaveProperty('proxy-authorization');
  });

  it("the editor's http.proxy and an extra authority reach the worker thread", async () => {
    const { proxyHost, authority } = await startCompany();
    const home = temporaryHome();
    writeConfig(home, { server: { port: 0 }, providers: { work: { base_url: `https://${HOST}/v1` } } });
    const inherited = { ...SECRETS_ENV, NODE_EXTRA_CA_CERTS: authority };
    const env = withOutboundProxy(inherited, { proxy: `http://ann:p%40ssword@${proxyHost}` });
    const worker = new Worker(new URL('../../dist/worker.js', import.meta.url), {
      env,
      workerData: { home, editorSecrets: {} },
    });
    onTestFinished(async () => void (await worker.terminate()));
    const [{ url }] = await once(worker, 'message');
    expect((await clientsOf(url).chat({ model: 'work/m' })).text).toContain('From behind the proxy');
  });

  it("the editor's http.proxyAuthorization logs in, and goes no further", async () => {
    const { provider, proxyHost, start } = await startCompany();
    const settings = { proxy: `http://${proxyHost}`, proxyAuthorization: `Basic ${btoa('ann:p@ssword')}` };
    const proxy = await start(withOutboundProxy({}, settings));
    expect((await proxy.chat()).text).toContain('From behind the proxy');
    expect(provider.requests[0]?.headers).not.toHaveProperty('proxy-authorization');
  });

  it('loopback goes directly, and SSL_CERT_FILE is trusted too', async () => {
    const { tunnels, tlsPort, authority, start } = await startCompany();
    const proxy = await start({ NODE_EXTRA_CA_CERTS: '', SSL_CERT_FILE: authority }, `127.0.0.1:${tlsPort}`);
    expect((await proxy.chat()).status).toBe(200);
    expect(tunnels).toEqual([]);
  });

  it('an unknown authority gets no key, and the error names the fix', async () => {
    const { provider, start } = await startCompany();
    const { text } = await (await start({ NODE_EXTRA_CA_CERTS: '' })).chat();
    expect(text).toContain('Set NODE_EXTRA_CA_CERTS');
    expect(provider.requests).toEqual([]);
  });

  it('a wrong login and a broken proxy address are named, without the password', async () => {
    const { proxyHost, start } = await startCompany();
    const refused = await (await start({ HTTPS_PROXY: `ann:hunter22@${proxyHost}` })).chat();
    expect(refused.text).toContain('wants a login');
    const broken = await (await start({ HTTPS_PROXY: 'http://ann:hunter22@:x' })).chat();
    expect(broken.text).toContain('not a valid address');
    expect(refused.text + broken.text).not.toContain('hunter22');
  });
});

it('plain HTTP is handed to HTTP_PROXY with no tunnel', async () => {
  const gate = await startProvider(says('Relayed'));
  const providers = { work: { base_url: `http://${HOST}:8000/v1` } };
  const proxy = await startTestProxy(
    { providers },
    { env: { HTTP_PROXY: gate.origin, TURNOUT_PROXY_AUTHORIZATION: 'Bearer pass' } },
  );
  expect((await proxy.chat({ model: 'work/m' })).text).toContain('Relayed');
  expect(gate.requests[0]?.url).toBe(`http://${HOST}:8000/v1/chat/completions`);
  expect(gate.requests[0]?.headers['proxy-authorization']).toBe('Bearer pass');
});

describe('NO_PROXY', () => {
  it.each([
    ['example.com', 'https://llm.example.com', true],
    ['.example.com', 'https://example.com', true],
    ['other.test, *.EXAMPLE.com', 'https://llm.example.com', true],
    ['example.com', 'https://notexample.com', false],
    ['example.com:443', 'https://example.com', true],
    ['example.com:8443', 'https://example.com', false],
    ['192.0.2.0/24', 'https://192.0.2.7', true],
    ['192.0.2.0/99', 'https://192.0.2.7', false],
    ['2001:db8::1', 'https://[2001:db8::1]', true],
    ['*', 'https://example.com', true],
    ['', 'https://localhost', true],
  ])('of "%s" lets %s past the proxy: %s', (NO_PROXY, url, isDirect) => {
    const chosen = proxyFor(new URL(url), { NO_PROXY, https_proxy: 'proxy.test:8080' });
    expect(chosen).toBe(isDirect ? undefined : 'http://proxy.test:8080');
  });
});
