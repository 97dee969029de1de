// When a request waits, retries or stands in line, and for how long.
import { describe, expect, it } from 'vitest';
import { eventually, FakeClock, fails, hangs, says, startChain } from '../support/harness.ts';

const healthOfA = async (proxy) => (await proxy.admin('GET', '/admin/health')).body.agents.build[0];
const secondsLeft = (target, clock) => (Date.parse(target.retry_at) - clock.now()) / 1000;
const limited = (seconds) => fails(429, 'Rate limit reached', { 'retry-after': `${seconds}` });

describe('a slow failure', () => {
  async function failAfter(ms, others) {
    const clock = new FakeClock();
    const scripts = { a: [hangs, says('From a')], ...others };
    const { proxy, a } = await startChain(scripts, { clock, governance: { canary: false } });
    const answer = proxy.chat();
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(ms);
    fails(504)(a.requests[0]);
    await eventually(async () => {
      await clock.advance(0);
      expect(proxy.app.inFlight.requests).toBe(0);
    });
    return (await answer).headers.get('x-turnout-target');
  }

  it('is not repeated once it took over 5 s', async () => {
    expect(await failAfter(5000, { b: says('From b') })).toBe('a/m');
    expect(await failAfter(5001, { b: says('From b') })).toBe('b/m');
  });

  it('is still retried when there is no other target', async () => {
    expect(await failAfter(10_000, {})).toBe('a/m');
  });
});

describe('x-should-retry', () => {
  it.each([
    ['false', 503, 'b/m', '2'],
    ['true', 409, 'a/m', '2'],
  ])('%s on a %i is followed', async (advice, status, target, attempts) => {
    const a = [fails(status, 'Not now', { 'x-should-retry': advice }), says('From a')];
    const { proxy } = await startChain({ a, b: says('From b') });
    const { headers } = await proxy.chat();
    expect([headers.get('x-turnout-target'), headers.get('x-turnout-attempts')]).toEqual([target, attempts]);
  });

  it('false keeps a rate limit from being waited out', async () => {
    const { proxy, a } = await startChain({ a: fails(429, 'Slow down', { 'x-should-retry': 'false' }) });
    expect([(await proxy.chat()).status, a.requests.length]).toEqual([429, 1]);
  });
});

describe('a 429 with no Retry-After from the only target', () => {
  it('is retried after the backoff, which ends the hold', async () => {
    const clock = new FakeClock();
    const options = { clock, governance: { retry_base_ms: 800 } };
    const { proxy, a } = await startChain({ a: [fails(429), says('From a')] }, options);
    const answer = proxy.chat();
    await eventually(() => expect(clock.pending.some((ms) => ms >= 600 && ms < 1000)).toBe(true));
    expect(a.requests).toHaveLength(1);
    await clock.advance(1000);
    expect((await answer).text).toContain('From a');
    expect(await healthOfA(proxy)).toMatchObject({ state: 'closed', available: true });
  });

  it('goes to the client once the retries are spent', async () => {
    const { proxy, a } = await startChain({ a: fails(429) });
    expect([(await proxy.chat()).status, a.requests.length]).toEqual([429, 3]);
  });
});

describe('answers to requests that ran side by side', () => {
  async function startTwo() {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: hangs, b: says('From b') }, { clock });
    const answers = [];
    for (const count of [1, 2]) {
      answers.push(proxy.chat());
      await eventually(() => expect(a.requests).toHaveLength(count));
    }
    function end(index, reply) {
      reply(a.requests[index]);
      return answers[index];
    }
    return { clock, proxy, a, end };
  }

  it.each([
    ['a shorter Retry-After', limited(1)],
    ['a 429 with none', fails(429)],
    ['a refused key', fails(401)],
    ['an outage', fails(500)],
    ['a success', says('From a')],
  ])('never cut a Retry-After short: %s', async (_name, late) => {
    const { clock, proxy, a, end } = await startTwo();
    await end(0, limited(600));
    await end(1, late);
    await clock.advance(100_000);
    expect(secondsLeft(await healthOfA(proxy), clock)).toBe(500);
    expect([(await proxy.chat({ model: 'a/m' })).status, a.requests.length]).toEqual([429, 2]);
  });

  it("never end the user's own hold", async () => {
    const { clock, proxy, end } = await startTwo();
    await proxy.admin('POST', '/admin/breakers/open', { key: 'build:a:m' });
    await end(0, limited(1));
    await end(1, says('From a'));
    await clock.advance(100_000);
    const target = await healthOfA(proxy);
    expect([target.state, target.reason, secondsLeft(target, clock)]).toEqual([
      'force_open',
      'Held open by you',
      3500,
    ]);
  });
});

describe('requests that wait for a limit in the config', () => {
  const prompt = (name, tokens) => ({
    messages: [{ role: 'user', content: `${name} ${'word '.repeat(tokens)}` }],
  });
  const namesAt = ({ requests }) => requests.map(({ body }) => body.messages[0].content.split(' ')[0]);

  async function startLine() {
    const clock = new FakeClock();
    const providers = { a: { ratelimit_max_tpm: 1000, canary: false } };
    const { proxy, a } = await startChain({ a: hangs }, { clock, providers });
    const leaving = new AbortController();
    const asked = [
      () => proxy.chat(prompt('first', 400)),
      () =>
        fetch(`${proxy.url}/k/test-client-key/v1/chat/completions`, {
          method: 'POST',
          body: JSON.stringify({ model: 'auto', ...prompt('large', 720) }),
          signal: leaving.signal,
        }),
      () => proxy.chat(prompt('small', 10)),
    ];
    for (const [index, ask] of asked.entries()) {
      ask().catch(() => {});
      await eventually(() => expect(proxy.app.inFlight.requests).toBe(index + 1));
    }
    await eventually(() => expect(namesAt(a)).toEqual(['first']));
    return { clock, a, leaving };
  }

  it('go in the order that they came, whatever their size', async () => {
    const { clock, a } = await startLine();
    await clock.advance(5000);
    expect(namesAt(a)).toEqual(['first']);
    await clock.advance(55_000);
    await eventually(() => expect(namesAt(a)).toEqual(['first', 'large', 'small']));
  });

  it('move up when one leaves', async () => {
    const { a, leaving } = await startLine();
    leaving.abort();
    await eventually(() => expect(namesAt(a)).toEqual(['first', 'small']));
  });
});
