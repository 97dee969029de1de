import { describe, expect, it } from 'vitest';
import { eventually } from '../support/harness.ts';
import { shared } from '../support/lifetime.ts';
import { asking, digits, startProxyFor, WEATHER_TOOL } from './support/proxy.ts';
import { GREETING, INFILL } from './support/scripts.ts';
import { startLlama } from './support/servers.ts';

const llama = shared(() => startLlama({ context: 4096 }));
const asFunction = (tool) => ({ type: 'function', function: tool });
const outcomesOf = async (proxy) => (await proxy.lastRequest()).attempts.map(({ outcome }) => outcome);

describe('llama.cpp', () => {
  it('tells its window, and that it has no vision', async () => {
    const proxy = await startProxyFor({ llama: llama() });
    await eventually(async () =>
      expect((await proxy.admin('GET', '/admin/models')).body.models[0].facts).toMatchObject({
        context_window: { value: 4096, source: 'provider' },
        vision: { value: false },
      }),
    );
  });

  it('tells a Responses client that an answer was cut, and keeps to its schema', async () => {
    const proxy = await startProxyFor({ llama: llama() });
    const ask = async (body) => (await proxy.ask('openai-responses', { body })).native;
    expect(await ask({ input: '@forever', max_output_tokens: 20 })).toMatchObject({ status: 'incomplete' });
    const format = { type: 'json_schema', name: 'word', schema: { type: 'string', enum: ['only'] } };
    const body = { input: 'Hello', text: { format }, reasoning: { effort: 'none' } };
    expect((await proxy.ask('openai-responses', { body })).text).toContain('"only"');
  });

  it.each([true, false])('fills the gap before a suffix, streaming: %s', async (stream) => {
    const proxy = await startProxyFor({ llama: llama() });
    for (const path of ['/v1/completions', '/api/generate']) {
      const { text } = await proxy.call('POST', path, {
        model: 'auto',
        prompt: 'sum = ',
        suffix: ';',
        stream,
      });
      expect(text).toContain(INFILL);
    }
  });

  it.each([
    ['openai-chat', { reasoning_effort: 'none' }],
    ['anthropic', { thinking: { type: 'disabled' } }],
    ['ollama', { think: false }],
  ])('stops thinking for a client of %s', async (protocol, body) => {
    const proxy = await startProxyFor({ llama: llama() });
    expect(await proxy.ask(protocol, { body })).toMatchObject({ text: GREETING, reasoning: '' });
  });

  it('calls the tool that is forced, and not the one that it prefers', async () => {
    const proxy = await startProxyFor({ llama: llama() });
    const tools = [WEATHER_TOOL, { name: 'get_time', parameters: { type: 'object' } }].map(asFunction);
    const body = { tools, tool_choice: asFunction({ name: 'get_weather' }) };
    expect((await proxy.ask('openai-chat', { body })).tool_calls).toMatchObject([{ name: 'get_weather' }]);
  });

  it('takes a tool whose pattern is not anchored', async () => {
    const proxy = await startProxyFor({ llama: llama() });
    const parameters = { type: 'object', properties: { city: { type: 'string', pattern: '[A-Z]' } } };
    const body = { tools: [asFunction({ ...WEATHER_TOOL, parameters })] };
    expect((await proxy.ask('openai-chat', { body })).tool_calls).toMatchObject([
      { arguments: { city: 'Paris' } },
    ]);
  });

  it.each([
    ['its preset', {}],
    ['no preset', { preset: undefined }],
  ])('with %s answers a conversation that has an image', async (_, settings) => {
    const proxy = await startProxyFor({ server: { config: { ...llama().config, ...settings } } });
    const image = { type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } };
    expect((await proxy.chat(asking([{ type: 'text', text: 'Look' }, image]))).status).toBe(200);
    expect(await outcomesOf(proxy)).not.toContain('outage');
  });

  it('is not blamed when requests together exceed the window that they share', async () => {
    const proxy = await startProxyFor({ llama: llama() });
    await Promise.all(['a', 'b', 'c'].map((start) => proxy.chat(asking(start + digits(3000)))));
    const { requests } = (await proxy.admin('GET', '/admin/requests')).body;
    expect(requests.flatMap(({ attempts }) => attempts.map(({ outcome }) => outcome))).not.toContain(
      'outage',
    );
    expect(await proxy.breakers()).toEqual({ 'build:llama:tiny': 'closed' });
  });

  it('is not blamed for a text that is too long to embed', async () => {
    const server = await startLlama({ context: 2048, args: ['--embeddings'], model: { embeds: true } });
    const proxy = await startProxyFor({ server });
    const embed = (input) => proxy.call('POST', '/v1/embeddings', { model: 'auto', input });
    expect((await embed(digits(1000))).status).toBe(400);
    expect(await outcomesOf(proxy)).not.toContain('outage');
    expect((await embed('short')).body.data).toHaveLength(1);
  });

  it('is waited for while it loads, unless another target can answer', async () => {
    const slow = await startLlama({ loading: true });
    const proxy = await startProxyFor({ slow, ready: llama() });
    expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('ready/tiny');
    const waiting = proxy.chat({ model: 'slow/tiny' });
    // More calls than the retries of an outage would make.
    await eventually(async () =>
      expect((await proxy.stats()).models['slow/tiny'].requests).toBeGreaterThan(4),
    );
    slow.finishLoading();
    expect((await waiting).status).toBe(200);
  });
});
