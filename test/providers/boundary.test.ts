import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { HeldAnswer } from '../../src/dispatch/attempt/held-answer.ts';
import { HttpTransport } from '../../src/providers/http-transport.ts';
import { chatCall, chatStream, messagesWhole } from '../support/answer-bodies.ts';
import {
  eventually,
  type Reply,
  says,
  startChain,
  startProvider,
  startTestProxy,
} from '../support/harness.ts';
import { sendsBytes } from '../support/replay.ts';

const nested = (depth: number) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;

function gzipped(body: string | Buffer, status = 200) {
  return sendsBytes({ body: gzipSync(body), status, headers: { 'content-encoding': 'gzip' } });
}

describe('JSON that is nested thousands deep fails that attempt alone', () => {
  const deepError = `{"error":{"message":"No","details":${'['.repeat(20_000)}${']'.repeat(20_000)}}}`;
  const withInput = messagesWhole(
    [{ type: 'tool_use', id: 't', name: 'f', input: 0 }],
    'tool_use',
  ).body.toString();

  it.each([
    ['an error', sendsBytes({ status: 500, body: deepError }), 'openai-chat'],
    ['a compressed refusal', gzipped(deepError, 400), 'openai-chat'],
    ['an error inside a stream', sendsBytes({ body: `data: ${deepError}\n\n` }), 'openai-chat'],
    ['compressed arguments', gzipped(chatCall('f', [nested(8000)]).body), 'openai-chat'],
    [
      'the input of a Messages call',
      gzipped(withInput.replace('"input":0', `"input":${nested(8000)}`)),
      'anthropic',
    ],
  ])('in %s', async (_title, a, protocol) => {
    const { proxy } = await startChain({ a, b: says('Second') }, { providers: { a: { protocol } } });
    expect((await proxy.ask('ollama', { stream: false })).text).toBe('Second');
    expect(proxy.logs.filter((line) => line.startsWith('error'))).toEqual([]);
  });
});

describe("a fault in Turnout's own code while it reads an answer", () => {
  it.each([
    ['plain', sendsBytes(chatStream(['First']))],
    ['compressed', gzipped(chatStream(['First']).body)],
    ['whole', says('First')],
  ])('is logged as its own, and moves the request on with no blame: %s', async (_title, a) => {
    const options = { governance: { failure_threshold: 1 } };
    const { proxy } = await startChain({ a, b: says('Second') }, options);
    const broken = vi.spyOn(HeldAnswer.prototype, 'add').mockImplementationOnce(() => {
      throw new TypeError('It quotes a secret answer');
    });
    onTestFinished(() => broken.mockRestore());
    expect((await proxy.ask('anthropic')).text).toBe('Second');
    expect(proxy.logs.join('\n')).toMatch(/error: A fault in Turnout.*TypeError\n +at /);
    expect(proxy.logs.join('\n')).not.toContain('secret answer');
    expect((await proxy.ask('anthropic')).text).toBe('First');
  });
});

it('an error body that never ends is dropped, and its status still counts', async () => {
  const pours: Reply = ({ response }) => response.writeHead(429).write('x'.repeat(200_000));
  const { proxy, a } = await startChain({ a: pours, b: says('Second') });
  expect((await proxy.ask('openai-chat')).text).toBe('Second');
  await eventually(() => expect(a.requests).toMatchObject([{ wasAbandoned: true }]));
  const [record] = (await proxy.admin('GET', '/admin/requests')).body.requests;
  expect(record.attempts[0].outcome).toBe('rate_limit');
});

/** Takes connections, gives each this one reply to its first bytes, and then says nothing. */
async function startStalling(reply = '') {
  const open = new Set<Socket>();
  const reads = { count: 0 };
  const server = createServer((socket) => {
    open.add(socket);
    socket.on('error', () => undefined).on('close', () => open.delete(socket));
    socket.once('data', () => socket.write(reply)).on('data', () => reads.count++);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of open) socket.destroy();
    server.close();
  });
  return { open, reads, host: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

describe('a connection that stalls is closed when its client leaves', () => {
  const CLIENTS = 3;
  // No resolver knows this name: only the test's own proxy hears of it.
  const BEHIND = 'https://provider.test/v1';

  it.each([
    ['in the TLS handshake', '', (host) => [`https://${host}/v1`, {}], 1],
    [
      "in the handshake with a company's proxy",
      '',
      (host) => [BEHIND, { HTTPS_PROXY: `https://${host}` }],
      1,
    ],
    ['while it asks for a tunnel', '', (host) => [BEHIND, { HTTPS_PROXY: `http://${host}` }], 1],
    [
      'inside the tunnel',
      'HTTP/1.1 200 OK\r\n\r\n',
      (host) => [BEHIND, { HTTPS_PROXY: `http://${host}` }],
      2,
    ],
  ])('%s', async (_title, reply, wayTo, readsEach) => {
    const { open, reads, host } = await startStalling(reply);
    const [base_url, env] = wayTo(host);
    const config = { providers: { a: { base_url, models: ['m'] } }, governance: { canary: false } };
    const proxy = await startTestProxy(config, { env });
    // Discovery may hold a connection of its own.
    const leaving = Array.from({ length: CLIENTS }, () => new AbortController());
    for (const { signal } of leaving)
      proxy.ask('openai-chat', { model: 'a/m', signal }).catch(() => undefined);
    await eventually(() => expect(proxy.app.inFlight.requests).toBe(CLIENTS));
    await eventually(() =>
      expect(reads.count).toBeGreaterThanOrEqual(Math.max(open.size, CLIENTS) * readsEach),
    );
    const others = open.size - CLIENTS;
    leaving[0].abort();
    await eventually(() => expect(open.size).toBe(others + CLIENTS - 1));
    for (const controller of leaving) controller.abort();
    await eventually(() => expect(open.size).toBe(others));
  });
});

it("undici's own time limits are off behind HTTP_PROXY too", async () => {
  const requests = [];
  const note = ({ request }) => requests.push(request);
  subscribe('undici:request:create', note);
  onTestFinished(() => void unsubscribe('undici:request:create', note));
  const gate = await startProvider(says('Relayed'));
  const transport = new HttpTransport({ HTTP_PROXY: gate.origin }, () => undefined);
  onTestFinished(() => transport.close());
  await new Promise((onEnd, onError) => {
    const request = { method: 'POST', origin: 'http://provider.test', path: '/', headers: {} };
    transport.send(request, { onHead: vi.fn(), onData: vi.fn(), onEnd, onError });
  });
  expect(requests).toMatchObject([{ headersTimeout: 0, bodyTimeout: 0 }]);
});
