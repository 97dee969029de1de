import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  CLIENT_KEY,
  chunk,
  eventually,
  FakeClock,
  fails,
  HELLO,
  hangs,
  STREAM_END,
  says,
  startChain,
  startsStream,
  writeConfig,
} from '../support/harness.ts';

/** Resolves with the headers, and gathers the body as it comes. */
async function openStream(proxy) {
  const response = await fetch(`${proxy.url}/v1/chat/completions`, {
    method: 'POST',
    headers: { authorization: `Bearer ${CLIENT_KEY}` },
    body: JSON.stringify({ model: 'auto', messages: HELLO, stream: true }),
  });
  const stream = { headers: response.headers, text: '', ended: Promise.resolve() };
  stream.ended = (async () => {
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) stream.text += text;
  })();
  return stream;
}

describe('like to like', () => {
  it("sends the client's own bytes with only the model replaced, and none of its keys", async () => {
    const { proxy, a } = await startChain({ a: says('Hi') });
    const body = (model) =>
      `{ "seed":12345678901234567890, "model" : "${model}",\n"x_new":{"é":1.0},"messages":[{"role":"user","content":"\\u0048i"}]}`;
    await proxy.call('POST', '/v1/chat/completions', body('auto'), {
      'x-api-key': CLIENT_KEY,
      cookie: 'a=b',
    });
    expect(a.requests[0].raw).toBe(body('m'));
    expect(a.requests[0].headers.authorization).toBe('Bearer sk-secret-a');
    expect(JSON.stringify(a.requests[0].headers)).not.toMatch(/test-client-key|cookie/);
  });

  it('passes each piece on as it comes', async () => {
    const first = chunk({ role: 'assistant', content: 'Hel' }, null, { x_new: 1 });
    const { proxy, a } = await startChain({ a: startsStream(first) });
    const stream = await openStream(proxy);
    await eventually(() => expect(stream.text).toBe(first));
    a.requests[0].response.end(STREAM_END);
    await stream.ended;
    expect(stream.text.endsWith('data: [DONE]\n\n')).toBe(true);
  });

  it.each([true, false])('converts the other kind of answer (stream: %s)', async (stream) => {
    const { proxy } = await startChain({
      a: (received) => says('Hi')({ ...received, body: { stream: !stream } }),
    });
    expect(await proxy.ask('openai-chat', { stream })).toMatchObject({ text: 'Hi', finish: 'stop' });
  });

  it('reads a compressed answer and does not label its own so', async () => {
    const body = gzipSync(chunk({ content: 'Hi' }) + STREAM_END);
    const { proxy } = await startChain({
      a: ({ response }) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(body),
    });
    const answer = await proxy.chat({ stream: true });
    expect([answer.text.includes('"Hi"'), answer.headers.get('content-encoding')]).toEqual([true, null]);
  });

  it('never follows a redirect with the key', async () => {
    const { proxy, a, b } = await startChain({ a: hangs, b: says('From b') }, { agent: { models: ['a/m'] } });
    a.script = [
      ({ response }) => response.writeHead(307, { location: `${b.baseUrl}/chat/completions` }).end(),
    ];
    expect([(await proxy.chat()).status, b.requests.length]).toEqual([424, 0]);
  });
});

describe('a stream that breaks after its first token', () => {
  it.each([
    ['a reset', (response) => response.socket.resetAndDestroy()],
    ['a clean close', (response) => response.end()],
    ['an error event', (response) => response.end('data: {"error":{"message":"Boom"}}\n\n')],
  ])('by %s ends in an error, and the retry goes elsewhere', async (_name, breakIt) => {
    const { proxy, a, b } = await startChain({
      a: startsStream(chunk({ content: 'Hel' })),
      b: says('From b'),
    });
    const stream = await openStream(proxy);
    breakIt(a.requests[0].response);
    await stream.ended;
    expect(stream.text).toMatch(/"Hel".*"error":\{"message":"The answer from a\/m broke off/s);
    expect(stream.text).not.toMatch(/\[DONE]|"stop"/);
    expect(b.requests).toHaveLength(0);
    expect((await proxy.chat({ stream: true })).text).toContain('From b');
    expect(a.requests).toHaveLength(1);
  });
});

describe('a slow first token', () => {
  it('gets headers and keep-alives after 60 s, and still fails over', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: hangs, b: says('From b') },
      { clock, agent: { stream_connect_seconds: 100 } },
    );
    const opening = openStream(proxy);
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(60_000);
    const stream = await opening;
    expect(stream.headers.get('x-turnout-target')).toBeNull();
    await clock.advance(40_000);
    await stream.ended;
    expect(stream.text).toMatch(/^(:.*\n\n){3}data: .*From b/);
  });

  it('ends in an error event when all fail after the headers', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: hangs }, { clock, agent: { max_retries: 0 } });
    const opening = openStream(proxy);
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(60_000);
    const stream = await opening;
    fails(500)(a.requests[0]);
    await stream.ended;
    expect(stream.text).toContain('all_targets_failed');
  });

  it.each([true, false])('is waited for when no other target remains (stream: %s)', async (stream) => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: hangs }, { clock, agent: { timeout_seconds: 600 } });
    const answer = proxy.chat({ stream });
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(310_000);
    says('At last')(a.requests[0]);
    expect((await answer).text).toContain('At last');
  });
});

describe('a saved config', () => {
  it('applies to new requests, while those in flight finish and health stays', async () => {
    const { proxy, b, config } = await startChain({ a: fails(401), b: hangs, c: says('From c') });
    const inFlight = proxy.chat();
    await eventually(() => expect(b.requests).toHaveLength(1));
    config.agents.build.models = ['a/m', 'c/m'];
    writeConfig(proxy.home, config);
    await eventually(async () =>
      expect(await proxy.breakers()).toEqual({ 'build:a:m': 'open', 'build:c:m': 'closed' }),
    );
    says('From b')(b.requests[0]);
    expect((await inFlight).text).toContain('From b');
    expect((await proxy.chat()).text).toContain('From c');
  });

  it('that is broken leaves the last good one in use, and shows the error', async () => {
    const { proxy } = await startChain({ a: says('From a') });
    writeConfig(proxy.home, '{\n  "agents": nope\n}');
    await eventually(async () =>
      expect((await proxy.admin('GET', '/admin/state')).body.config.errors[0]).toContain('config.jsonc:2:'),
    );
    expect((await proxy.chat()).text).toContain('From a');
  });
});
