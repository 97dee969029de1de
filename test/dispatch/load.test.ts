import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import {
  CLIENT_KEY,
  chunk,
  eventually,
  FakeClock,
  fails,
  HELLO,
  hangs,
  type Reply,
  STREAM_END,
  says,
  startChain,
  startsStream,
  writeConfig,
} from '../support/harness.ts';

function openStream(url: string, path = '/v1/chat/completions') {
  const headers = { authorization: `Bearer ${CLIENT_KEY}` };
  const body = { model: 'auto', messages: HELLO, stream: true, max_tokens: 100 };
  return request(url + path, { method: 'POST', headers, agent: false })
    .on('error', () => undefined)
    .end(JSON.stringify(body));
}

it('a long request, which is sent in pieces, arrives whole and with its length at every attempt', async () => {
  const { proxy, a, b } = await startChain({ a: fails(500), b: says('Hi') });
  const messages = [{ role: 'user', content: 'é'.repeat(100_000) }];
  const sent = JSON.stringify({ messages, model: 'auto', metadata: { note: 'x'.repeat(100_000) } });
  expect((await proxy.call('POST', '/v1/chat/completions', sent)).status).toBe(200);
  expect([a.requests.length, b.requests.length]).toEqual([3, 1]);
  for (const { raw, headers } of [...a.requests, ...b.requests]) {
    expect(raw === sent.replace('"auto"', '"m"')).toBe(true);
    expect(headers['content-length']).toBe(`${Buffer.byteLength(raw)}`);
  }
});

describe('a reader that stops', () => {
  const FRAME = chunk({ content: '~'.repeat(50_000) });
  /** Far more than the kernel's buffers on both connections hold. */
  const FRAMES = 1500;

  it.each(['/v1/chat/completions', '/v1/messages'])(
    'holds the provider back, and loses nothing: %s',
    async (path) => {
      let sent = 0;
      let isHeldBack = false;
      const pours: Reply = async (received) => {
        startsStream()(received);
        for (; sent < FRAMES && !isHeldBack; sent++) {
          if (!received.response.write(FRAME)) await once(received.response, 'drain');
        }
        received.response.end(STREAM_END);
      };
      const { proxy } = await startChain({ a: pours });
      const [response] = await once(openStream(proxy.url, path), 'response');

      // The proxy shares this event loop, so while it answers other requests it could also read on.
      for (let seen = -1; seen !== sent; ) {
        seen = sent;
        for (let turn = 0; turn < 20; turn++) await proxy.call('GET', '/healthz');
      }
      expect(sent).toBeLessThan(FRAMES);

      isHeldBack = true;
      const answer = await text(response);
      expect(answer.length - answer.replaceAll('~', '').length).toBe(sent * 50_000);
      expect(answer).toMatch(/(\[DONE\]|"message_stop"\})\n\n$/);
    },
  );
});

describe('an answer past a limit', () => {
  const LONG = 'x'.repeat(3000);
  const SHORT_FRAMES = Array(30).fill(chunk({ content: 'x' }));

  it.each<[string, string, Reply, boolean, string?]>([
    ['max_event_bytes', 'an event', startsStream(chunk({ content: LONG })), true],
    ['max_event_bytes', 'an event that never ends', startsStream(`data: ${LONG}`), true],
    ['max_answer_bytes', 'a whole answer', says(LONG), false],
    ['max_answer_bytes', 'a stream for a client that wants it whole', startsStream(...SHORT_FRAMES), false],
    ['max_answer_bytes', 'a held stream', startsStream(...SHORT_FRAMES), true, 'whole'],
  ])(
    '%s: %s goes to the next target, and the log says why',
    async (limit, _what, reply, stream, delivery) => {
      const { proxy } = await startChain(
        { a: reply, b: says('Hi') },
        { server: { [limit]: 2000 }, agent: { delivery }, governance: { max_retries: 0 } },
      );
      expect((await proxy.chat({ stream })).headers.get('x-turnout-target')).toBe('b/m');
      expect(proxy.logs.join()).toContain(`server.${limit}`);
    },
  );

  it('is no concern of a stream that is passed on, even when it comes in one read', async () => {
    const reply = startsStream(...SHORT_FRAMES, STREAM_END);
    const { proxy } = await startChain({ a: reply }, { server: { max_answer_bytes: 2000 } });
    expect((await proxy.chat({ stream: true })).text).toContain(SHORT_FRAMES.slice(1).join('') + STREAM_END);
  });
});

it('cancellations and reloads leave no socket, timer or probe slot behind', async () => {
  const clock = new FakeClock();
  const governance = { failure_threshold: 1, max_retries: 0, half_open_max_requests: 1, idle_seconds: 100 };
  const { proxy, a, b, config } = await startChain(
    { a: fails(500), b: says('From b') },
    { clock, governance },
  );
  await proxy.chat();
  await clock.advance(61_000);
  await proxy.app.store.sync();
  const timersAtRest = clock.pending;

  for (const [round, reply] of [hangs, startsStream(), startsStream(chunk({ content: 'Half' }))].entries()) {
    a.script = [reply];
    const leaving = openStream(proxy.url);
    await eventually(() => expect(a.requests).toHaveLength(round + 2));
    const idle_seconds = 101 + round;
    writeConfig(proxy.home, { ...config, governance: { ...config.governance, idle_seconds } });
    await eventually(() => expect(proxy.app.config.current.governance.idle_seconds).toBe(idle_seconds));
    leaving.destroy();
    await eventually(() => expect(a.requests.at(-1).wasAbandoned).toBe(true));
  }

  await eventually(() => expect(proxy.app.inFlight).toEqual({ requests: 0, bytes: 0 }));
  await proxy.app.store.sync();
  expect(clock.pending).toEqual(timersAtRest);
  expect((await proxy.breakers())['build:a:m']).toBe('half_open');
  a.script = [says('From a')];
  expect((await proxy.chat()).text).toContain('From a');
  expect(b.requests).toHaveLength(1);
});
