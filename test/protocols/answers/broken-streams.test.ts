import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { PROTOCOLS, type Protocol } from '../../support/clients/index.ts';
import { wireOf } from '../../support/generated-answers.ts';
import {
  CLIENT_KEY,
  chunk,
  eventually,
  FakeClock,
  fails,
  hangs,
  type Reply,
  says,
  startChain,
} from '../../support/harness.ts';
import { chatRequest, sendsBytes, startReplay } from '../../support/replay.ts';
import { dataFrame, eventFrame } from '../../support/strict/answers/frames.ts';

const ANSWER = { text: 'Hello there' };

const FIRST_TOKEN_MS = 120_000;

const ERROR_EVENTS: Record<Protocol, string> = {
  'openai-chat': dataFrame({ error: { message: 'Overloaded', code: 502 } }),
  'openai-responses': eventFrame({ type: 'error', code: 'insufficient_quota', message: 'No credit' }),
  anthropic: eventFrame({ type: 'error', error: { type: 'overloaded_error', message: 'Overloaded' } }),
  ollama: '{"error":"The runner crashed"}\n',
  gemini: '{\n  "error": { "code": 503, "message": "Overloaded", "status": "UNAVAILABLE" }\n}\n',
};

/** The end of a broken stream that makes each protocol's clients try again. */
const RETRYABLE_ENDINGS: Record<Protocol, RegExp> = {
  'openai-chat': /data: {"error":{[^\n]*"type":"server_error"[^\n]*\n\n$/,
  'openai-responses': /event: response.failed\n[^\n]*"code":"server_error"[^\n]*\n\n$/,
  anthropic: /event: error\n[^\n]*"type":"overloaded_error"[^\n]*\n\n$/,
  ollama: /\n{"error":"[^\n]*Please retry[^\n]*\n$/,
  gemini: /data: {"error":{"code":503,[^\n]*\n\n$/,
};

const SUCCESS_ENDING = /\[DONE]|"finish_reason":"|response\.completed|message_stop|"done":true|finishReason/;

function startPair(protocol: Protocol, first: Reply, options = {}) {
  const providers = { first: { protocol } };
  return startChain(
    { first, second: says('Second') },
    { providers, governance: { max_retries: 0 }, ...options },
  );
}

/** Resolves at the answer's headers. */
function openStream(url: string, client: Protocol, model: string) {
  const [path, body] = chatRequest(client, { model, stream: true });
  return fetch(url + path, {
    method: 'POST',
    headers: { authorization: `Bearer ${CLIENT_KEY}` },
    body: JSON.stringify(body),
  });
}

describe.each(PROTOCOLS)('a stream in %s', (protocol) => {
  const opening = wireOf(protocol, {}).unfinished;
  const { stream, unfinished: begun } = wireOf(protocol, ANSWER);

  it.each([
    ['has an error after its opening', opening + ERROR_EVENTS[protocol]],
    ['ends after its opening', opening],
    ['has only a comment', ': ping\n\n'],
    ['is empty', ''],
    ['is a web page', '<html>\n<body>Sign in</body>\n</html>\n'],
    ['is an object that is no answer', '{"status":"ok"}\n'],
  ])('fails over unseen when it %s', async (_title, body) => {
    for (const client of [protocol, protocol === 'anthropic' ? 'openai-responses' : 'anthropic'] as const) {
      const { proxy, first } = await startPair(protocol, sendsBytes({ body }));
      expect((await proxy.ask(client, { stream: true })).text).toBe('Second');
      expect(first.requests).toHaveLength(1);
    }
  });

  it.each<[string, Reply]>([
    ['a reset', ({ response }) => response.socket?.resetAndDestroy()],
    ['a quiet end', ({ response }) => response.end()],
    ['an error event', ({ response }) => response.end(ERROR_EVENTS[protocol])],
    ['an event that is not JSON', ({ response }) => response.end('data: {"cut\n\n')],
  ])('ends in one retryable error for every client after %s', async (_title, breakOff) => {
    for (const client of PROTOCOLS) {
      const { proxy, first, second } = await startPair(protocol, ({ response }) => response.write(begun));
      const response = await openStream(proxy.url, client, 'auto');
      for (const received of first.requests) breakOff(received);
      const text = await response.text();
      expect(text, client).toContain('there');
      expect(text, client).toMatch(RETRYABLE_ENDINGS[client]);
      expect(text, client).not.toMatch(SUCCESS_ENDING);
      expect(second.requests).toEqual([]);
    }
  });

  it('makes every official SDK throw when it breaks', async () => {
    const { ask } = await startReplay();
    for (const client of PROTOCOLS) {
      await expect(ask(client, { protocol, body: begun }), client).rejects.toThrow(/broke off/);
    }
  });

  it('can be read by its SDK when keep-alives came before it and in the middle of it', async () => {
    const clock = new FakeClock();
    const { proxy, first } = await startPair(protocol, hangs, { clock });
    for (const [index, client] of PROTOCOLS.entries()) {
      const asked = proxy.ask(client, { stream: true, model: 'first/m' });
      await eventually(() => expect(first.requests).toHaveLength(index + 1));
      const response = first.requests[index]?.response;
      await clock.advance(90_000);
      response?.write(begun);
      await eventually(() => expect(clock.pending).not.toContain(FIRST_TOKEN_MS));
      await clock.advance(45_000);
      response?.end(stream.slice(begun.length));
      expect((await asked).text, client).toBe(ANSWER.text);
    }
  });

  it("tells its SDK of a failure that comes after the keep-alives' headers", async () => {
    const clock = new FakeClock();
    const { proxy, first } = await startPair('openai-chat', hangs, { clock });
    const asked = proxy.ask(protocol, { stream: true, model: 'first/m' }).catch((error) => error);
    await eventually(() => expect(first.requests).toHaveLength(1));
    await clock.advance(90_000);
    for (const received of first.requests) fails(500, 'Out of order')(received);
    expect((await asked).message).toContain('Out of order');
  });
});

describe('a compressed answer', () => {
  it.each([
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('in %s reaches the client plain and labelled so, and so does an error', async (encoding, compress) => {
    const { post } = await startReplay();
    const protocol = 'openai-chat';
    const headers = { 'content-encoding': encoding };
    const { whole, stream } = wireOf(protocol, ANSWER);
    const error = JSON.stringify({ error: { message: 'Bad question' } });
    const answers = [
      await post(protocol, { protocol, headers, body: compress(whole) }, { stream: false }),
      await post(protocol, { protocol, headers, body: compress(stream), sizes: [9] }),
      await post(protocol, { protocol, headers, body: compress(error), status: 400 }),
    ];
    expect(answers.map(({ text }) => text)).toEqual([whole, stream, expect.stringContaining('Bad question')]);
    expect(answers.map((answer) => answer.headers.get('content-encoding'))).toEqual([null, null, null]);
  });
});

describe('an error after a chat finish reason', () => {
  it('is still an error', async () => {
    const { ask } = await startReplay();
    const body = chunk({ content: 'Hel' }) + chunk({}, 'stop') + ERROR_EVENTS['openai-chat'];
    for (const client of PROTOCOLS) {
      await expect(ask(client, { protocol: 'openai-chat', body, sizes: [20] }), client).rejects.toThrow();
    }
  });
});
