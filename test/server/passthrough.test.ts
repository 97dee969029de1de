import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import {
  CLIENT_KEY,
  eventually,
  FakeClock,
  fails,
  hangs,
  type Reply,
  replies,
  resets,
  says,
  startChain,
  startsStream,
} from '../support/harness.ts';
import { sendsBytes } from '../support/replay.ts';

const AUTHORIZED = { authorization: `Bearer ${CLIENT_KEY}` };

function startRaw(raw: Reply | Reply[], settings = {}, options = {}) {
  return startChain({ raw }, { providers: { raw: { passthrough: true, ...settings } }, ...options });
}

/** `fetch` would resolve the dots itself. */
function statusOfExactPath(url: string, path: string) {
  return new Promise((resolve, reject) => {
    const sent = request(url, { path, method: 'POST', headers: AUTHORIZED }, (response) =>
      resolve(response.resume().statusCode),
    );
    sent.on('error', reject).end();
  });
}

describe('a raw request', () => {
  it("goes under the base URL with the provider's key, and its bytes and the answer's unchanged", async () => {
    const audio = Buffer.from([0, 255, 254, 115, 107]);
    const headers = { 'content-type': 'audio/mpeg', 'set-cookie': 'session=1', 'x-ratelimit-remaining': '4' };
    const { proxy, raw } = await startRaw(sendsBytes({ status: 201, headers, body: audio }));
    const response = await fetch(`${proxy.url}/proxy/raw/audio/speech?voice=a%20b`, {
      method: 'PUT',
      headers: { ...AUTHORIZED, 'x-api-key': CLIENT_KEY, cookie: 'mine=1', 'content-type': 'text/csv' },
      body: 'a, b',
    });
    expect([response.status, Buffer.from(await response.arrayBuffer())]).toEqual([201, audio]);
    expect(Object.keys(headers).map((name) => response.headers.get(name))).toEqual(['audio/mpeg', null, '4']);
    const sentHeaders = { authorization: 'Bearer sk-secret-raw', 'content-type': 'text/csv' };
    expect(raw.requests).toMatchObject([
      { method: 'PUT', url: '/v1/audio/speech?voice=a%20b', raw: 'a, b', headers: sentHeaders },
    ]);
    expect(JSON.stringify(raw.requests[0]?.headers)).not.toMatch(/test-client-key|mine=1/);
    const { requests } = (await proxy.admin('GET', '/admin/requests')).body;
    expect(requests).toMatchObject([{ purpose: 'passthrough', target: 'raw', status: 201 }]);
  });

  it('may be a GET, and may repeat the /v1 of the base URL', async () => {
    const { proxy, raw } = await startRaw(hangs);
    raw.onGet = (received) => replies(200, { url: received.url })(received);
    expect((await proxy.call('GET', '/proxy/raw/v1/files')).body).toEqual({ url: '/v1/files' });
  });

  it('needs the client key, a known provider and its passthrough', async () => {
    const { proxy, closed } = await startChain({ closed: says('Hi') });
    expect((await fetch(`${proxy.url}/proxy/closed/files`, { method: 'POST' })).status).toBe(401);
    expect((await proxy.call('POST', '/proxy/nobody/files')).status).toBe(404);
    const { status, body } = await proxy.call('POST', '/proxy/closed/files');
    expect([status, body.error.message]).toEqual([403, expect.stringContaining('"passthrough": true')]);
    expect(closed.requests).toEqual([]);
  });

  it('is refused when its path could leave the base URL', async () => {
    const { proxy, raw } = await startRaw(says('Hi'));
    for (const path of [
      '../x',
      'a/../../x',
      '%2e%2E/x',
      '..%2fx',
      '%252e%252e/x',
      '..\\x',
      '..;/x',
      '/x',
      'a/..',
    ]) {
      expect(await statusOfExactPath(proxy.url, `/proxy/raw/${path}`), path).toBe(400);
    }
    expect(raw.requests).toEqual([]);
    expect(await statusOfExactPath(proxy.url, '/proxy/raw/models/a..b%2Fc')).toBe(200);
  });

  it('never shows the key that a provider echoes, and neither follows nor passes on a redirect', async () => {
    const { proxy, raw } = await startRaw([
      fails(401, 'Bad key sk-secret-raw'),
      sendsBytes({ body: 'Yours is sk-secret-raw, not sk-sec', sizes: [3] }),
      replies(307, '', { location: '/v1/elsewhere' }),
    ]);
    const send = () => proxy.call('POST', '/proxy/raw/key');
    expect(await send()).toMatchObject({ status: 401, body: { error: { message: 'Bad key [redacted]' } } });
    expect((await send()).text).toBe('Yours is [redacted], not sk-sec');
    const redirect = await fetch(`${proxy.url}/proxy/raw/key`, {
      method: 'POST',
      headers: AUTHORIZED,
      redirect: 'manual',
    });
    expect([redirect.status, redirect.headers.get('location'), raw.requests.length]).toEqual([307, null, 3]);
  });

  it('streams, and closes the upstream when the client leaves', async () => {
    const { proxy, raw } = await startRaw(startsStream('data: 1\n\n'));
    const response = await fetch(`${proxy.url}/proxy/raw/events`, { method: 'POST', headers: AUTHORIZED });
    const reader = response.body?.getReader();
    expect(Buffer.from((await reader?.read())?.value).toString()).toBe('data: 1\n\n');
    await reader?.cancel();
    await eventually(() => expect(raw.requests[0]?.wasAbandoned).toBe(true));
  });

  it('gets 502 for a reset before the answer, and a cut connection for one within it', async () => {
    const { proxy, raw } = await startRaw([resets, startsStream('data: 1\n\n')]);
    expect((await proxy.call('POST', '/proxy/raw/events')).status).toBe(502);
    const response = await fetch(`${proxy.url}/proxy/raw/events`, { method: 'POST', headers: AUTHORIZED });
    raw.requests[1]?.response.destroy();
    await expect(response.text()).rejects.toThrow();
  });

  it('gets 504 when the provider is silent for idle_seconds', async () => {
    const clock = new FakeClock();
    const { proxy, raw } = await startRaw(hangs, { idle_seconds: 7 }, { clock });
    const answer = proxy.call('POST', '/proxy/raw/events');
    await eventually(() => expect(raw.requests).toHaveLength(1));
    await clock.advance(7000);
    expect((await answer).status).toBe(504);
  });

  it("waits its turn under the provider's rate limit, which it shares with chat", async () => {
    const clock = new FakeClock();
    const { proxy, raw } = await startRaw(says('Hi'), { ratelimit_max_rpm: 1 }, { clock });
    await proxy.chat();
    const answer = proxy.call('POST', '/proxy/raw/files');
    await eventually(() => expect(clock.pending).toContain(60_000));
    expect(raw.requests).toHaveLength(1);
    await clock.advance(60_000);
    expect((await answer).status).toBe(200);
  });

  it("gets 429 once the provider's budget is spent", async () => {
    const agent = { models: [{ provider: 'raw', model: 'm', price: { input: 1_000_000, output: 0 } }] };
    const { proxy } = await startRaw(says('Hi'), { daily_budget_usd: 1 }, { agent });
    await proxy.chat();
    const { status, body } = await proxy.call('POST', '/proxy/raw/files');
    expect([status, body.error.message]).toEqual([429, expect.stringContaining('daily_budget_usd')]);
  });
});
