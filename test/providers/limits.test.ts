import { describe, expect, it } from 'vitest';
import {
  CLIENT_KEY,
  eventually,
  FakeClock,
  fails,
  HELLO,
  hangs,
  type Reply,
  says,
  startChain,
} from '../support/harness.ts';

const served = async (proxy, body = {}) => (await proxy.chat(body)).headers.get('x-turnout-target');

describe('a limit in the config', () => {
  it('moves a provider with no requests left to the back, until its bucket refills', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain(
      { a: says('A'), b: says('B') },
      { providers: { a: { ratelimit_max_rpm: 2 } }, clock },
    );
    expect([await served(proxy), await served(proxy), await served(proxy)]).toEqual(['a/m', 'a/m', 'b/m']);
    await clock.advance(30_000);
    expect([await served(proxy), await served(proxy)]).toEqual(['a/m', 'b/m']);
  });

  it('makes a request wait for its only target, and lets one that leaves go unsent', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: says('A') }, { governance: { ratelimit_max_rpm: 2 }, clock });
    await Promise.all([proxy.chat(), proxy.chat()]);
    const leaving = new AbortController();
    const abandoned = fetch(`${proxy.url}/v1/chat/completions`, {
      method: 'POST',
      headers: { authorization: `Bearer ${CLIENT_KEY}` },
      body: JSON.stringify({ model: 'auto', messages: HELLO }),
      signal: leaving.signal,
    }).catch(() => 'left');
    await eventually(() => expect(clock.pending).toContain(30_000));
    leaving.abort();
    expect(await abandoned).toBe('left');
    await eventually(() => expect(clock.pending).not.toContain(30_000));
    const patient = proxy.chat();
    await eventually(() => expect(clock.pending).toContain(30_000));
    expect(a.requests).toHaveLength(2);
    await clock.advance(30_000);
    expect([(await patient).status, a.requests.length]).toEqual([200, 3]);
  });

  it('counts the tokens that were really used, and lets a prompt larger than the limit through a full bucket', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain(
      { a: says('A'), b: says('B') },
      { providers: { a: { ratelimit_max_tpm: 1000 } }, clock },
    );
    const large = { messages: [{ role: 'user', content: 'word '.repeat(5000) }] };
    expect([await served(proxy, large), await served(proxy, large), await served(proxy)]).toEqual([
      'a/m',
      'b/m',
      'a/m',
    ]);
  });

  it('gives a waiting request to whichever provider is free first', async () => {
    const providers = { a: { max_concurrent: 1 }, b: { max_concurrent: 1 } };
    const { proxy, a, b } = await startChain({ a: hangs, b: [hangs, says('B')] }, { providers });
    const answers = [served(proxy), served(proxy), served(proxy)];
    await eventually(() =>
      expect([a.requests.length, b.requests.length, proxy.app.inFlight.requests]).toEqual([1, 1, 3]),
    );
    says('B')(b.requests[0]);
    await eventually(() => expect(b.requests).toHaveLength(2));
    says('A')(a.requests[0]);
    expect((await Promise.all(answers)).sort()).toEqual(['a/m', 'b/m', 'b/m']);
  });

  it('counts retries, and moves on sooner than wait for one', async () => {
    const options = { providers: { a: { ratelimit_max_rpm: 2 } } };
    const { proxy, a } = await startChain({ a: fails(500), b: says('B') }, options);
    expect([await served(proxy), a.requests.length]).toEqual(['b/m', 2]);
  });
});

describe('a pool of keys', () => {
  it.each([
    [429, 'Slow down'],
    [401, 'Bad key'],
    [400, 'Your credit balance is too low'],
  ])('holds only the key that met %i %s', async (status, message) => {
    const refusesFirstKey: Reply = (received) =>
      (received.headers.authorization === 'Bearer first-key' ? fails(status, message) : says('A'))(received);
    const { proxy, a } = await startChain(
      { a: refusesFirstKey },
      { providers: { a: { api_key: ['first-key', 'second-key'] } } },
    );
    expect([await served(proxy), await served(proxy)]).toEqual(['a/m', 'a/m']);
    expect(a.requests.map(({ headers }) => headers.authorization?.slice(7))).toEqual([
      'first-key',
      'second-key',
      'second-key',
    ]);
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'closed' });
  });
});

describe("what is left of a provider's own limits", () => {
  it.each([
    [
      {
        'x-ratelimit-remaining-requests': '90',
        'x-ratelimit-limit-requests': '100',
        'x-ratelimit-remaining-tokens': '500',
        'x-ratelimit-limit-tokens': '9000',
      },
      { unit: 'tokens', remaining: 500, limit: 9000 },
    ],
    [
      { 'anthropic-ratelimit-requests-remaining': '3', 'anthropic-ratelimit-requests-limit': '50' },
      { unit: 'requests', remaining: 3, limit: 50 },
    ],
    [{ 'x-ratelimit-remaining-requests': '-1' }, undefined],
  ])('is read from %j', async (headers, quota) => {
    const { proxy } = await startChain({
      a: (received) => {
        received.response.setHeaders(new Map(Object.entries(headers)));
        says('A')(received);
      },
    });
    await proxy.chat();
    expect((await proxy.admin('GET', '/admin/state')).body.agents[0].targets[0].quota).toEqual(quota);
  });
});
