// One group for each row of the failure table in docs/failure.md, over real sockets.
import { describe, expect, it } from 'vitest';
import {
  chunk,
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
  writeConfig,
} from '../support/harness.ts';

const endsAfter =
  (...frames: string[]): Reply =>
  (received) => {
    startsStream(...frames)(received);
    received.response.end();
  };
const keysSent = (provider) =>
  provider.requests.map(({ headers }) => headers.authorization.replace('Bearer ', ''));
const healthOf = async (proxy) => (await proxy.admin('GET', '/admin/health')).body.agents.build;
const secondsLeft = (target, clock) => (Date.parse(target.retry_at) - clock.now()) / 1000;

describe.each([false, true])('an outage (stream: %s)', (stream) => {
  it.each<[string, Reply]>([
    ['408', fails(408)],
    ['500', fails(500)],
    ['503', fails(503)],
    ['529', fails(529, { type: 'overloaded_error', message: 'Overloaded' })],
    ['a reset', resets],
    ['an empty 200', replies(200, '')],
    ['a web page', replies(200, '<html>Sign in to the Wi-Fi</html>', { 'content-type': 'text/html' })],
    ['broken JSON', replies(200, '{"choices": [')],
    ['JSON that is no answer', replies(200, {})],
    ['a stream of comments', endsAfter(': ping\n\n')],
    ['a stream cut before its first token', endsAfter(chunk({ role: 'assistant', content: '' }))],
    ['an error inside a 200', endsAfter('data: {"error":{"message":"Boom","code":502}}\n\n')],
  ])('retries %s twice, then takes the next target', async (_name, failure) => {
    const { proxy, a } = await startChain({ a: failure, b: says('From b') });
    const answer = await proxy.chat({ stream });
    expect(answer.text).toContain('From b');
    expect(answer.headers.get('x-turnout-target')).toBe('b/m');
    expect(answer.headers.get('x-turnout-attempts')).toBe('4');
    expect(a.requests).toHaveLength(3);
  });
});

describe('retries', () => {
  it('treats a refused connection as an outage', async () => {
    const { proxy, a } = await startChain({ a: hangs, b: says('From b') });
    a.close();
    expect((await proxy.chat()).headers.get('x-turnout-attempts')).toBe('4');
  });

  it('counts each failed attempt towards the breaker, and then skips the target', async () => {
    const { proxy, a } = await startChain({ a: fails(500), b: says('From b') });
    await proxy.chat();
    expect((await proxy.breakers())['build:a:m']).toBe('closed');
    await proxy.chat();
    await proxy.chat();
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'open', 'build:b:m': 'closed' });
    expect(a.requests).toHaveLength(5);
  });

  it('doubles the wait with jitter up to 10 s, and does not wait before the next target', async () => {
    const clock = new FakeClock();
    const governance = { retry_base_ms: 4000, max_retries: 3 };
    const { proxy, a } = await startChain({ a: fails(500), b: says('From b') }, { clock, governance });
    const answer = proxy.chat();
    for (const [least, most] of [
      [3000, 5000],
      [6000, 10_000],
      [10_000, 10_000],
    ]) {
      const sent = a.requests.length || 1;
      const wait = await eventually(() => {
        expect(a.requests).toHaveLength(sent);
        const backoff = clock.pending.find((ms) => ms >= least && ms <= most);
        expect(backoff).toBeDefined();
        return backoff;
      });
      await clock.advance(wait);
      await eventually(() => expect(a.requests).toHaveLength(sent + 1));
    }
    expect((await answer).text).toContain('From b');
  });

  it('never retries sooner than Retry-After', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: [fails(503, 'Busy', { 'retry-after': '7' }), says('From a')] },
      { clock },
    );
    const answer = proxy.chat();
    await eventually(() => expect(clock.pending).toContain(7000));
    expect(a.requests).toHaveLength(1);
    await clock.advance(7000);
    expect((await answer).text).toContain('From a');
  });

  it('moves on at once when Retry-After is over 10 s', async () => {
    const scripts = { a: fails(503, 'Busy', { 'retry-after': '11' }), b: says('From b') };
    const { proxy } = await startChain(scripts, { clock: new FakeClock() });
    expect((await proxy.chat()).headers.get('x-turnout-attempts')).toBe('2');
  });
});

describe('a timeout', () => {
  it.each<[string, number, Reply, boolean]>([
    ['stream_connect_seconds', 30, hangs, true],
    ['first_token_seconds', 40, startsStream(': ping\n\n', chunk({ role: 'assistant' })), true],
    ['idle_seconds', 20, hangs, false],
    ['timeout_seconds', 10, hangs, false],
  ])('of %s takes the next target and opens the breaker at once', async (key, seconds, reply, stream) => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: reply, b: says('From b') },
      { clock, agent: { [key]: seconds } },
    );
    const answer = proxy.chat({ stream });
    await eventually(() => expect(a.requests).toHaveLength(1));
    if (key === 'first_token_seconds') await eventually(() => expect(clock.pending).not.toContain(30_000));
    await clock.advance(seconds * 1000);
    expect((await answer).text).toContain('From b');
    expect((await healthOf(proxy))[0]).toMatchObject({ state: 'open', reason: expect.stringContaining(key) });
    await eventually(() => expect(a.requests.map(({ wasAbandoned }) => wasAbandoned)).toEqual([true]));
  });
});

describe('a rate limit', () => {
  const limited = (seconds?: number) =>
    fails(429, 'Rate limit reached', seconds ? { 'retry-after': `${seconds}` } : {});

  it.each([
    [45, 45],
    [undefined, 60],
  ])('with Retry-After %s holds the target for %i s', async (stated, held) => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: limited(stated), b: says('From b') }, { clock });
    expect((await proxy.chat()).text).toContain('From b');
    const [target] = await healthOf(proxy);
    expect([target.state, secondsLeft(target, clock), a.requests.length]).toEqual(['force_open', held, 1]);
  });

  it('holds the key alone while the pool has another', async () => {
    const { proxy, a } = await startChain(
      { a: [limited(45), says('From a')] },
      { providers: { a: { api_key: ['key-one', 'key-two'] } } },
    );
    await proxy.chat();
    await proxy.chat();
    expect(keysSent(a)).toEqual(['key-one', 'key-two', 'key-two']);
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'closed' });
  });

  it('holds the model in every other agent too', async () => {
    const { proxy, a } = await startChain({ a: limited(45), b: says('From b') });
    await proxy.chat();
    expect((await proxy.chat({ model: 'a/m' })).status).toBe(429);
    expect(a.requests).toHaveLength(1);
  });

  it('is waited out for up to 20 s when no target is left', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain({ a: [limited(20), says('From a')] }, { clock });
    const answer = proxy.chat();
    await eventually(() => expect(clock.pending).toContain(20_000));
    await clock.advance(20_000);
    expect((await answer).text).toContain('From a');
  });

  it('of longer on every target is a 429 with the soonest Retry-After', async () => {
    const { proxy } = await startChain({ a: limited(90), b: limited(21) }, { clock: new FakeClock() });
    const answer = await proxy.chat();
    expect([answer.status, answer.headers.get('retry-after')]).toEqual([429, '21']);
    expect(answer.body.error.message).toMatch(/a\/m: Rate limited.*b\/m: Rate limited/);
  });
});

describe('spent quota', () => {
  it.each<[string, Reply, number]>([
    ['429', fails(429, { code: 'insufficient_quota', message: 'You exceeded your quota' }), 1800],
    ['400', fails(400, 'Your credit balance is too low'), 1800],
    ['402', fails(402, 'Pay up'), 1800],
    ['a stated reset', fails(429, { type: 'usage_limit_reached', resets_in_seconds: 900 }), 900],
    ['a reset days away', fails(429, { type: 'usage_limit_reached', resets_in_seconds: 500_000 }), 3600],
  ])('told by %s holds the target', async (_name, reply, held) => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: reply, b: says('From b') }, { clock });
    expect((await proxy.chat()).text).toContain('From b');
    const [target] = await healthOf(proxy);
    expect([target.state, secondsLeft(target, clock), a.requests.length]).toEqual(['force_open', held, 1]);
  });
});

describe('a bad key or model', () => {
  it.each<[string, Reply, string]>([
    ['401', fails(401, 'No'), 'api_key'],
    ['403', fails(403, 'No'), 'api_key'],
    ['a bad key sent as 400', fails(400, 'API key not valid. Please pass a valid API key.'), 'api_key'],
    ['404', fails(404, { code: 'model_not_found', message: 'The model `m` does not exist' }), 'model name'],
  ])('%s tries each key once, opens the breaker and says what to fix', async (_name, reply, fix) => {
    const { proxy, a } = await startChain(
      { a: reply, b: says('From b') },
      { providers: { a: { api_key: ['key-one', 'key-two'] } } },
    );
    expect((await proxy.chat()).text).toContain('From b');
    expect(keysSent(a)).toEqual(['key-one', 'key-two']);
    expect((await healthOf(proxy))[0]).toMatchObject({ state: 'open', reason: expect.stringContaining(fix) });
  });

  it('is forgotten when the key changes', async () => {
    const { proxy, config } = await startChain({ a: [fails(401), says('From a')], b: says('From b') });
    await proxy.chat();
    config.providers.a.api_key = 'a-new-key';
    writeConfig(proxy.home, config);
    await eventually(async () => expect((await proxy.breakers())['build:a:m']).toBe('closed'));
    expect((await proxy.chat()).text).toContain('From a');
  });

  it('on every target is a 424, and on some a 503', async () => {
    const { proxy, b } = await startChain({ a: fails(401), b: fails(402) });
    expect((await proxy.chat()).status).toBe(424);
    await proxy.admin('POST', '/admin/breakers/reset');
    b.script = [fails(500)];
    const answer = await proxy.chat();
    expect([answer.status, answer.headers.get('retry-after')]).toEqual([503, '1']);
  });
});

describe('a context overflow', () => {
  const overflows = fails(400, {
    code: 'context_length_exceeded',
    message: "This model's maximum context length is 8192 tokens. However, you requested 9000 tokens.",
  });

  it('goes to the next target that may be larger, and blames nobody', async () => {
    const models = [
      ['a', 8192],
      ['b', 4096],
      ['c', 200_000],
    ].map(([provider, max_context]) => ({ provider, model: 'm', max_context }));
    const agent = { models, failure_threshold: 1 };
    const { proxy, a, b } = await startChain(
      { a: overflows, b: says('From b'), c: says('From c') },
      { agent },
    );
    expect((await proxy.chat()).text).toContain('From c');
    expect([a.requests.length, b.requests.length]).toEqual([1, 0]);
    expect((await proxy.breakers())['build:a:m']).toBe('closed');
  });

  it('with none left makes the client compact', async () => {
    const { proxy } = await startChain({ a: overflows, b: fails(500) });
    const { status, body } = await proxy.chat();
    expect([status, body.error.code]).toEqual([400, 'context_length_exceeded']);
    expect(body.error.message).toContain('9000 tokens > 8192');
  });
});

describe('a refused parameter', () => {
  const refuses =
    (param: string, message: string): Reply =>
    (received) =>
      (param in received.body
        ? fails(400, { code: 'unsupported_parameter', param, message })
        : says('From a'))(received);

  it('is renamed, tried once more even with no retries, and remembered', async () => {
    const message =
      "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.";
    const { proxy, a } = await startChain(
      { a: refuses('max_tokens', message) },
      { agent: { max_retries: 0, failure_threshold: 1 } },
    );
    await proxy.chat({ max_tokens: 16 });
    expect((await proxy.chat({ max_tokens: 16 })).text).toContain('From a');
    expect(a.requests.map(({ body }) => body.max_completion_tokens)).toEqual([undefined, 16, 16]);
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'closed' });
  });

  it('is dropped when it has no other name', async () => {
    const { proxy } = await startChain({ a: refuses('temperature', "Unsupported parameter: 'temperature'") });
    expect((await proxy.chat({ temperature: 0.2 })).headers.get('x-turnout-attempts')).toBe('2');
  });
});

describe("a target's own refusal", () => {
  const refusals: [string, Reply, number][] = [
    [
      'a repair that failed',
      fails(400, { param: 'temperature', message: "Unsupported parameter: 'temperature'" }),
      400,
    ],
    ['a feature that it lacks', fails(400, 'This model does not support tools'), 400],
    ['its size cap', fails(413, 'Request too large'), 413],
    [
      'a malformed tool call',
      fails(400, { code: 'tool_use_failed', message: 'Failed to call a function' }),
      400,
    ],
  ];

  it.each(refusals)('of %s goes to the next target and blames nobody', async (_name, reply) => {
    const { proxy } = await startChain({ a: reply, b: says('From b') }, { agent: { failure_threshold: 1 } });
    expect((await proxy.chat({ temperature: 1 })).text).toContain('From b');
    expect((await proxy.breakers())['build:a:m']).toBe('closed');
  });

  it.each(refusals)('of %s goes back to the client when no target is left', async (_name, reply, status) => {
    const { proxy } = await startChain({ a: reply });
    expect((await proxy.chat({ temperature: 1 })).status).toBe(status);
  });
});

describe('any other 4xx', () => {
  it.each([400, 422])('%i goes back at once under on_rejection "return", however often', async (status) => {
    const { proxy, a, b } = await startChain(
      { a: fails(status, 'messages[0] is odd'), b: says('From b') },
      { agent: { failure_threshold: 1, on_rejection: 'return' } },
    );
    await proxy.chat();
    expect(await proxy.chat()).toMatchObject({ status, body: { error: { message: 'messages[0] is odd' } } });
    expect([a.requests.length, b.requests.length]).toEqual([2, 0]);
  });
});

describe('a client that leaves', () => {
  it.each<[string, Reply, boolean]>([
    ['before a whole answer', hangs, false],
    ['before the first token', hangs, true],
    ['in the middle of a stream', startsStream(chunk({ content: 'Hel' })), true],
  ])('%s closes the upstream and blames nobody', async (_name, reply, stream) => {
    const { proxy, a, b } = await startChain(
      { a: reply, b: says('From b') },
      { agent: { failure_threshold: 1 } },
    );
    const leaving = new AbortController();
    const asked = proxy.ask('openai-chat', { stream, signal: leaving.signal }).catch(() => undefined);
    await eventually(() => expect(a.requests).toHaveLength(1));
    leaving.abort();
    await asked;
    await eventually(() => expect(a.requests[0].wasAbandoned).toBe(true));
    const { models, circuit_breakers } = await proxy.stats();
    expect(models['a/m']).toMatchObject({ requests: 1, errors: 0, cancelled: 1 });
    expect([circuit_breakers['build:a:m'], b.requests.length]).toEqual(['closed', 0]);
  });

  it('during a backoff stops the retries', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: fails(503, 'Busy', { 'retry-after': '7' }) }, { clock });
    const leaving = new AbortController();
    const asked = proxy.ask('openai-chat', { signal: leaving.signal }).catch(() => undefined);
    await eventually(() => expect(clock.pending).toContain(7000));
    leaving.abort();
    await asked;
    await eventually(async () =>
      expect((await proxy.admin('GET', '/admin/requests')).body.requests).toMatchObject([{ status: 499 }]),
    );
    expect(a.requests).toHaveLength(1);
  });
});
