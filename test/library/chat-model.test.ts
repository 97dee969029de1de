import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import {
  BatchError,
  createProvider,
  FallbackError,
  ProviderError,
  RoutingError,
  ValidationError,
} from '../../src/index.ts';
import {
  chunk,
  eventually,
  fails,
  HELLO,
  hangs,
  STREAM_END,
  says,
  startProvider,
  startsStream,
} from '../support/harness.ts';
import { beginsAnswer, callsWeather, readAll, startRouter, thrownBy, WEATHER_CALL } from './support.ts';

const streams =
  (...frames) =>
  (received) => {
    startsStream(...frames)(received);
    received.response.end(STREAM_END);
  };

describe('invoke', () => {
  it('fails over, and says who answered and at what cost', async () => {
    const models = ['a/m', { provider: 'b', model: 'm', price: { input: 1e6, output: 2e6 } }];
    const { chat, b } = await startRouter({ a: fails(500), b: says('Hi') }, { models });
    expect(await chat.invoke(HELLO, { temperature: 0, metadata: { team: 'x' } })).toMatchObject({
      text: 'Hi',
      toolCalls: [],
      finishReason: 'stop',
      usage: { inputTokens: 11, outputTokens: 7, costUsd: 25 },
      target: 'b/m',
    });
    expect(b.requests[0].body).toEqual({ model: 'm', messages: HELLO, temperature: 0 });
  });

  it("closes the provider's connection and throws the reason when aborted", async () => {
    const { chat, a } = await startRouter({ a: hangs });
    const caller = new AbortController();
    const thrown = thrownBy(chat.invoke('Hi', caller.signal));
    await eventually(() => expect(a.requests).toHaveLength(1));
    caller.abort();
    expect((await thrown).name).toBe('AbortError');
    await eventually(() => expect(a.requests[0].wasAbandoned).toBe(true));
  });

  it.each([
    [[], {}, /at least one message/],
    [[{ content: 'Hi' }], {}, /"role"/],
    ['Hi', { temperature: 3 }, /options.temperature: .*2 or less/],
    ['Hi', { max_tokens: 5 }, /max_tokens/],
  ])('refuses %j with %j before sending', async (input, options, message) => {
    const { chat, a } = await startRouter({ a: says('Hi') });
    const error = await thrownBy(chat.invoke(input, options));
    expect(error).toBeInstanceOf(ValidationError);
    expect(error.message).toMatch(message);
    expect(a.requests).toHaveLength(0);
  });
});

describe('stream', () => {
  it('gives reasoning, text, whole tool calls, usage and the result', async () => {
    const pieces = [
      { ...WEATHER_CALL, function: { name: 'weather', arguments: '{"city":' } },
      { function: { arguments: '"Oslo"}' } },
    ];
    const deltas = [
      { reasoning_content: 'Hm' },
      { content: 'Hi' },
      ...pieces.map((piece) => ({ tool_calls: [{ index: 0, ...piece }] })),
    ];
    const { chat } = await startRouter({ a: streams(...deltas.map((delta) => chunk(delta))) });
    expect(await readAll(chat.stream('Hi'))).toMatchObject([
      { type: 'reasoning', text: 'Hm' },
      { type: 'text', text: 'Hi' },
      { type: 'tool-call', toolCall: { id: 'call_1', name: 'weather', input: { city: 'Oslo' } } },
      { type: 'usage', usage: { outputTokens: 7 } },
      { type: 'finish', result: { text: 'Hi', reasoning: 'Hm', target: 'a/m' } },
    ]);
  });

  it('loses nothing when the reader falls far behind', async () => {
    const words = Array.from({ length: 5000 }, (_, index) => `${index} `);
    const { chat } = await startRouter({ a: streams(...words.map((content) => chunk({ content }))) });
    let text = '';
    for await (const event of chat.stream('Hi')) {
      if (event.type === 'text') text += event.text;
      await new Promise(setImmediate);
    }
    expect(text).toBe(words.join(''));
  });

  it('cancels the request when the loop is left', async () => {
    const { chat, a, router } = await startRouter({ a: beginsAnswer });
    for await (const _ of chat.stream('Hi')) break;
    expect(router.stats().models['a/m']).toMatchObject({ cancelled: 1, errors: 0, in_flight: 0 });
    await eventually(() => expect(a.requests[0].wasAbandoned).toBe(true));
  });

  it('throws after the part that came, and splices nothing on', async () => {
    const { chat, a, b } = await startRouter({ a: beginsAnswer, b: says('Whole') });
    const stream = chat.stream('Hi');
    expect((await stream.next()).value).toEqual({ type: 'text', text: 'Half' });
    a.requests[0].response.destroy();
    expect(await thrownBy(stream.next())).toMatchObject({
      name: 'ProviderError',
      code: 'outage',
      target: 'a/m',
    });
    expect(b.requests).toHaveLength(0);
  });
});

describe('batch', () => {
  it('keeps the other results, in order, when one fails', async () => {
    const echo = (received) => {
      const { content } = received.body.messages[0];
      (content === 'bad' ? fails(400, 'No.') : says(content))(received);
    };
    const { chat } = await startRouter({ a: echo });
    const error = await thrownBy(chat.batch(['one', 'bad', 'three']));
    expect(error).toBeInstanceOf(BatchError);
    expect(error.results.map((result) => result?.text)).toEqual(['one', undefined, 'three']);
    expect(error.errors).toEqual([{ index: 1, error: error.cause }]);
    expect(error.cause).toMatchObject({ code: 'bad_request', status: 400, message: 'a/m: No.' });
  });

  it('keeps to its concurrency', async () => {
    const { chat, a, router } = await startRouter({ a: hangs });
    const results = chat.batch(['0', '1', '2', '3', '4'], { concurrency: 2 });
    for (let answered = 0; answered < 5; answered++) {
      await eventually(() => expect(a.requests).toHaveLength(Math.min(answered + 2, 5)));
      expect(router.stats().models['a/m'].requests).toBe(Math.min(answered + 2, 5));
      says(a.requests[answered].body.messages[0].content)(a.requests[answered]);
    }
    expect((await results).map(({ text }) => text).join('')).toBe('01234');
  });
});

describe('bindTools', () => {
  it('runs a tool loop, and leaves the model that it came from without tools', async () => {
    const { chat, a } = await startRouter({ a: [callsWeather, says('Cold')] });
    const withTools = chat.bindTools([{ name: 'weather', parameters: { type: 'object' } }]);
    const { toolCalls, finishReason, message } = await withTools.invoke(HELLO);
    expect([finishReason, toolCalls[0].input]).toEqual(['tool_calls', { city: 'Oslo' }]);
    await withTools.invoke([
      ...HELLO,
      message,
      { role: 'tool', tool_call_id: toolCalls[0].id, content: '2' },
    ]);
    await chat.invoke(HELLO);
    expect(a.requests[1].body.messages[1].tool_calls).toEqual([WEATHER_CALL]);
    expect(a.requests.map(({ body }) => body.tools?.[0].function.name)).toEqual([
      'weather',
      'weather',
      undefined,
    ]);
  });
});

describe.each([
  ['a JSON Schema', { type: 'object', properties: { age: { type: 'integer' } }, required: ['age'] }],
  ['a Zod schema', z.object({ age: z.int() })],
])('withStructuredOutput and %s', (_, schema) => {
  it('sends it, and parses the answer, fenced or not', async () => {
    const { chat, a } = await startRouter({ a: [says('{"age":3}'), says('```json\n{"age":4}\n```')] });
    const results = await chat.withStructuredOutput(schema).batch(['one', 'two'], { concurrency: 1 });
    expect(results).toEqual([{ age: 3 }, { age: 4 }]);
    expect(a.requests[0].body.response_format.json_schema.schema.required).toEqual(['age']);
  });

  it.each(['{"age":"three"}', 'Three'])('refuses the answer %s', async (text) => {
    const { chat } = await startRouter({ a: says(text) });
    expect((await thrownBy(chat.withStructuredOutput(schema).invoke('Hi'))).code).toBe('invalid_output');
  });
});

describe('errors', () => {
  it('lists every attempt when all fail, with no key even if the provider echoes it', async () => {
    const { chat } = await startRouter({
      a: fails(401, 'Wrong key sk-secret-a'),
      b: fails(429, 'Slow down', { 'retry-after': '90' }),
    });
    const error = await thrownBy(chat.invoke('Hi'));
    expect(error).toBeInstanceOf(FallbackError);
    expect(error.attempts).toMatchObject([
      { target: 'a/m', code: 'auth', status: 401 },
      { target: 'b/m', code: 'rate_limit', status: 429, retryAfterMs: 90_000 },
    ]);
    expect(error.cause).toBeInstanceOf(ProviderError);
    expect(inspect(error, { depth: null })).not.toContain('sk-secret');
  });

  it('is a RoutingError when nothing could be sent', async () => {
    const { chat, router } = await startRouter({ a: fails(429, 'Slow down', { 'retry-after': '90' }) });
    expect(await thrownBy(chat.invoke('Hi'))).toBeInstanceOf(ProviderError);
    expect(await thrownBy(chat.invoke('Hi'))).toMatchObject({
      name: 'RoutingError',
      code: 'no_target_available',
    });
    expect(() => router.agent('bild')).toThrow(RoutingError);
  });
});

describe('createProvider', () => {
  it("speaks its preset's protocol with the given key", async () => {
    const provider = await startProvider(says('Hi'));
    const model = await createProvider('deepseek', {
      model: 'm',
      base_url: provider.baseUrl,
      api_key: 'sk-given',
    });
    expect((await model.invoke('Hi')).target).toBe('deepseek/m');
    expect(provider.requests[0].headers.authorization).toBe('Bearer sk-given');
    await model.close();
  });

  it.each([
    ['nobody', { model: 'm' }, /base_url/],
    ['deepseek', {}, /model/],
  ])('refuses %s with %j', async (preset, options, message) => {
    await expect(createProvider(preset, options)).rejects.toThrow(message);
  });
});
