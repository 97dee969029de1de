import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  ADMIN_TOKEN,
  CLIENT_KEY,
  eventually,
  fails,
  HELLO,
  hangs,
  says,
  startChain,
  startTestProxy,
} from '../support/harness.ts';

const CHAT = '/v1/chat/completions';
const QUESTION = JSON.stringify({ model: 'auto', messages: HELLO });
const KEYED = { authorization: `Bearer ${CLIENT_KEY}` };

/** Unlike fetch, it sends any header. */
async function send(
  url: string,
  headers = {},
  body: string | Buffer | null = QUESTION,
  method = body === null ? 'GET' : 'POST',
) {
  const [response] = await once(request(url, { method, headers, agent: false }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

const start = (server = {}) => startChain({ a: says('Hi') }, { server });

describe('keys', () => {
  it.each([
    ['a bearer token', '', KEYED, 200],
    ['x-api-key', '', { 'x-api-key': CLIENT_KEY }, 200],
    ['a path prefix', `/k/${CLIENT_KEY}`, {}, 200],
    ["one beside an assistant's own", '', { ...KEYED, 'x-api-key': 'sk-ant-other' }, 200],
    ['none', '', {}, 401],
    ['a wrong one', '', { authorization: 'Bearer nope' }, 401],
    ['an empty one', '', { authorization: 'Bearer ', 'x-api-key': '' }, 401],
    ['the admin token', '', { authorization: `Bearer ${ADMIN_TOKEN}` }, 401],
  ])('%s on a model route', async (_name, prefix, headers, status) => {
    const { proxy, a } = await start();
    expect((await send(proxy.url + prefix + CHAT, headers)).status).toBe(status);
    expect(a.requests).toHaveLength(status === 200 ? 1 : 0);
  });

  it.each([
    ['/healthz', [200, 200, 200]],
    ['/statsz', [401, 200, 200]],
    ['/v1/models', [401, 200, 401]],
    ['/admin/health', [401, 401, 200]],
    ['/admin/requests', [401, 401, 200]],
    ['/workspaces', [401, 401, 200]],
  ])('%s with no key, the client key and the admin token', async (path, statuses) => {
    const { proxy } = await start();
    const answers = [{}, KEYED, { authorization: `Bearer ${ADMIN_TOKEN}` }].map((headers) =>
      send(proxy.url + path, headers, null),
    );
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(statuses);
  });

  it('"none" drops the client key for JSON only, and never the admin token', async () => {
    const { proxy } = await start({ auth: 'none' });
    expect((await send(proxy.url + CHAT, { 'content-type': 'application/json' })).status).toBe(200);
    expect((await send(proxy.url + CHAT, { 'content-type': 'text/plain' })).status).toBe(415);
    expect((await send(`${proxy.url}/workspaces`, {}, null)).status).toBe(401);
  });

  it('/healthz tells nothing more', async () => {
    const { proxy } = await start();
    expect((await send(`${proxy.url}/healthz`, {}, null)).text).toBe('{"status":"ok"}');
    expect(
      (await send(`${proxy.url}/healthz?challenge=x`, { 'x-forwarded-for': '127.0.0.9' }, null)).text,
    ).toBe('{"status":"ok"}');
  });

  it("neither a provider's key nor a prompt that it echoes is logged or shown", async () => {
    const prompt = 'A private prompt about the merger of two firms';
    const { proxy } = await startChain({
      a: fails(500, `Cannot do "${prompt}"`),
      b: fails(401, 'Bad key sk-secret-b'),
    });
    const answer = await proxy.chat({ messages: [{ role: 'user', content: prompt }] });
    const shown = await Promise.all(
      ['/admin/state', '/admin/requests', '/statsz'].map((path) => proxy.admin('GET', path)),
    );
    expect(answer.text).toContain('Bad key [redacted]');
    expect([...proxy.logs, ...shown.map((one) => one.text)].join()).not.toMatch(/sk-secret|merger/);
  });
});

describe('hosts and origins', () => {
  it.each([
    [{ host: 'evil.example' }, 403],
    [{ host: 'localhost.evil.example:8876' }, 403],
    [{ host: '127.0.0.1.evil.example' }, 403],
    [{ origin: 'https://site.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ origin: 'http://localhost:3000' }, 403],
    [{ origin: 'https://app.example.evil.example' }, 403],
    [{ host: 'localhost:8876' }, 200],
    [{ host: '[::1]:8876' }, 200],
    [{ host: 'Gateway.example:443' }, 200],
    [{ origin: 'https://app.example' }, 200],
  ])('%o gets %i', async (headers, status) => {
    const { proxy } = await start({
      allowed_hosts: ['gateway.example'],
      allowed_origins: ['https://app.example'],
    });
    expect((await send(proxy.url + CHAT, { ...KEYED, ...headers })).status).toBe(status);
  });

  it("answers a listed origin's preflight without a key", async () => {
    const { proxy } = await start({ allowed_origins: ['https://app.example/'] });
    const preflight = await send(
      proxy.url + CHAT,
      { origin: 'https://app.example', 'access-control-request-headers': 'authorization' },
      null,
      'OPTIONS',
    );
    expect(preflight).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': 'https://app.example',
        'access-control-allow-headers': 'authorization',
      },
    });
  });

  const hasIpv6 = Object.values(networkInterfaces())
    .flat()
    .some((one) => one?.address === '::1');
  it.runIf(hasIpv6)('listens on both loopbacks', async () => {
    const { proxy } = await start();
    expect((await send(proxy.url.replace('127.0.0.1', '[::1]') + CHAT, KEYED)).status).toBe(200);
  });

  it('listens beyond loopback only with a key and both secrets set', async () => {
    const exposed = { host: '0.0.0.0', demo: true };
    await expect(startTestProxy({}, { ...exposed, env: { TURNOUT_ADMIN_TOKEN: '' } })).rejects.toThrow(
      /Set both TURNOUT_API_KEY and TURNOUT_ADMIN_TOKEN/,
    );
    await expect(startTestProxy({ server: { auth: 'none' } }, exposed)).rejects.toThrow(/server.auth/);
  });
});

describe('bodies', () => {
  const padded = (size: number) =>
    JSON.stringify({ model: 'auto', messages: [{ role: 'user', content: 'x'.repeat(size) }] });
  /** A frame of uncompressed blocks. */
  const zstd = (windowLog: number, blocks: string[]) =>
    Buffer.concat([
      Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3]),
      ...blocks.map((block, index) => {
        const bytes = Buffer.from(`...${block}`);
        bytes.writeUIntLE(block.length * 8 + Number(index === blocks.length - 1), 0, 3);
        return bytes;
      }),
    ]);
  const nested = (depth: number) =>
    `${QUESTION.slice(0, -1)},"x":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;

  it.each<[string, object, string | Buffer, number, string]>([
    ['gzip', { 'content-encoding': 'gzip' }, gzipSync(QUESTION), 200, 'Hi'],
    ['a byte-order mark', {}, `\uFEFF${QUESTION}`, 200, 'Hi'],
    ['256 levels', {}, nested(256), 200, 'Hi'],
    ['257 levels', {}, nested(257), 400, 'nested'],
    ['too large', {}, padded(6000), 413, 'max_body_bytes'],
    ['too large, in chunks', { 'transfer-encoding': 'chunked' }, padded(6000), 413, 'max_body_bytes'],
    [
      'too large once unpacked',
      { 'content-encoding': 'gzip' },
      gzipSync(padded(1_000_000)),
      413,
      'max_body_bytes',
    ],
    ['zstd with a window of 8 MiB', { 'content-encoding': 'zstd' }, zstd(23, [QUESTION]), 200, 'Hi'],
    [
      'zstd with a larger window',
      { 'content-encoding': 'zstd' },
      zstd(24, [QUESTION]),
      400,
      'larger than 8 MiB',
    ],
    [
      'zstd that moves its window for each byte',
      { 'content-encoding': 'zstd' },
      zstd(23, [...padded(400)]),
      400,
      'too large for blocks this small',
    ],
    ['false zstd', { 'content-encoding': 'zstd' }, QUESTION, 400, 'not valid zstd'],
    ['false gzip', { 'content-encoding': 'gzip' }, QUESTION, 400, 'not valid gzip'],
    ['an unknown encoding', { 'content-encoding': 'lzma' }, QUESTION, 415, 'Content-Encoding'],
    ['broken JSON', {}, '{"model":', 400, 'not valid JSON'],
    ['nothing', {}, '', 400, 'not valid JSON'],
    ['a list', {}, '[]', 400, 'JSON object'],
    ['no model', {}, JSON.stringify({ messages: HELLO }), 400, 'model'],
    ['no messages', {}, '{"model":"auto"}', 400, 'messages'],
  ])('%s', async (_name, headers, body, status, words) => {
    const { proxy } = await start({ max_body_bytes: 5000 });
    expect(await send(proxy.url + CHAT, { ...KEYED, ...headers }, body)).toMatchObject({
      status,
      text: expect.stringContaining(words),
    });
  });

  it('a stalled upload gets 408', async () => {
    const { proxy } = await start({ max_upload_idle_seconds: 0.05 });
    const upload = request(proxy.url + CHAT, { method: 'POST', headers: KEYED });
    upload.write('{"model":');
    const [response] = await once(upload, 'response');
    expect([response.statusCode, await text(response)]).toEqual([
      408,
      expect.stringContaining('max_upload_idle_seconds'),
    ]);
  });

  it('one request too many gets 503, and its place is free again afterwards', async () => {
    const { proxy, a } = await startChain(
      { a: [hangs, says('Hi')] },
      { server: { max_requests_in_flight: 1 } },
    );
    const first = proxy.chat();
    await eventually(() => expect(a.requests).toHaveLength(1));
    expect(await proxy.chat()).toMatchObject({
      status: 503,
      text: expect.stringContaining('max_requests_in_flight'),
    });
    says('Hi')(a.requests[0]);
    await first;
    expect((await proxy.chat()).status).toBe(200);
  });

  it.each([
    [413, KEYED],
    [401, {}],
  ])(
    'a client that closes after one request, and reads only after its upload, sees the %i',
    async (status, headers) => {
      const { proxy } = await start({ max_body_bytes: 5000 });
      const body = Buffer.alloc(32 * 2 ** 20);
      const lines = Object.entries({
        ...headers,
        host: '127.0.0.1',
        connection: 'close',
        'content-length': body.length,
      });
      const socket = connect(Number(new URL(proxy.url).port), '127.0.0.1');
      socket.write(`POST ${CHAT} HTTP/1.1\r\n${lines.map((line) => `${line.join(': ')}\r\n`).join('')}\r\n`);
      const failed = once(socket, 'error').then(([error]) => error);
      expect(await Promise.race([failed, new Promise((done) => socket.write(body, done))])).toBeFalsy();
      expect(await text(socket)).toContain(`HTTP/1.1 ${status}`);
    },
  );

  it('a body above max_bytes_in_flight fits while it is alone, and nothing fits beside it', async () => {
    const { proxy, a } = await startChain({ a: hangs }, { server: { max_bytes_in_flight: 1000 } });
    const first = send(proxy.url + CHAT, KEYED, padded(4000));
    await eventually(() => expect(a.requests).toHaveLength(1));
    expect((await proxy.chat()).status).toBe(503);
    says('Hi')(a.requests[0]);
    expect((await first).status).toBe(200);
  });

  it('bodies that add up to too much get 503, until an answer makes room', async () => {
    const server = { max_bytes_in_flight: 6000 };
    const { proxy, a } = await startChain({ a: [hangs, says('Hi')] }, { server });
    const sendLarge = () => send(proxy.url + CHAT, KEYED, padded(4000));
    const first = sendLarge();
    await eventually(() => expect(a.requests).toHaveLength(1));
    expect(await sendLarge()).toMatchObject({
      status: 503,
      text: expect.stringContaining('max_bytes_in_flight'),
    });
    expect((await proxy.chat()).status).toBe(200);
    says('Hi')(a.requests[0]);
    await first;
    await eventually(() => expect(proxy.app.inFlight).toEqual({ requests: 0, bytes: 0 }));
    expect((await sendLarge()).status).toBe(200);
  });
});

describe('paths', () => {
  it.each([
    '/chat/completions',
    '/v1/v1/chat/completions',
    '//v1//chat/completions/',
    `${CHAT}?beta=true`,
    `/k/${CLIENT_KEY}/w/default${CHAT}`,
  ])('%s is forgiven', async (path) => {
    const { proxy } = await start();
    expect((await send(proxy.url + path, KEYED)).status).toBe(200);
  });

  it('refuses a WebSocket, an unknown route, a wrong method and a broken escape', async () => {
    const { proxy } = await start();
    expect(
      (
        await send(
          `${proxy.url}/v1/responses`,
          { ...KEYED, connection: 'upgrade', upgrade: 'websocket' },
          null,
        )
      ).status,
    ).toBe(426);
    expect((await send(`${proxy.url}/v1/nothing`, KEYED)).status).toBe(404);
    expect(await send(proxy.url + CHAT, KEYED, null)).toMatchObject({
      status: 405,
      headers: { allow: 'POST' },
    });
  });

  it.each([
    [`/w/%zz${CHAT}`, { error: { message: expect.stringContaining('%25') } }],
    ['/w/%zz/v1/messages', { type: 'error' }],
    ['/w/%zz/api/chat', { error: expect.stringContaining('%25') }],
    ['/workspaces/%zz/rollback', { message: expect.stringContaining('%25') }],
  ])('refuses the broken escape in %s in the form of its route', async (path, body) => {
    const { proxy } = await startChain({ a: says('Hi') });
    expect(await proxy.admin('POST', path, {})).toMatchObject({ status: 400, body });
  });

  it.each([
    [CHAT, { error: { type: 'authentication_error' } }],
    ['/v1/messages', { type: 'error', error: { type: 'authentication_error' } }],
    ['/api/chat', { error: expect.any(String) }],
  ])("a guard's error on %s is in that protocol", async (path, shape) => {
    const { proxy } = await start();
    expect(JSON.parse((await send(proxy.url + path)).text)).toMatchObject(shape);
  });
});
