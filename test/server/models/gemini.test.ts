import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startStrict } from '../../protocols/requests/strict-proxy.ts';
import { geminiClient, geminiTurn } from '../../support/clients/gemini.ts';
import { wireOf } from '../../support/generated-answers.ts';
import {
  CLIENT_KEY,
  eventually,
  FakeClock,
  fails,
  hangs,
  replies,
  says,
  startChain,
  startProvider,
  startTestProxy,
} from '../../support/harness.ts';
import { sendsBytes } from '../../support/replay.ts';

const HI = { contents: [geminiTurn('Hi')] };
const NATIVE = { providers: { a: { protocol: 'gemini' } } };
const answers = sendsBytes({ body: wireOf('gemini', { text: 'Hello' }).stream });

const sdkOf = ({ url }) => geminiClient({ url, key: CLIENT_KEY });
const post = ({ url }, path: string, headers = {}) =>
  fetch(url + path, { method: 'POST', headers, body: JSON.stringify(HI) });

describe("Gemini's routes", () => {
  it('take the key as Google does, and from the query nowhere else', async () => {
    const { proxy, a } = await startChain({ a: says('Hello') });
    const path = '/v1beta/models/auto:generateContent';
    expect((await post(proxy, path, { 'x-goog-api-key': CLIENT_KEY })).status).toBe(200);
    expect((await post(proxy, `${path}?key=${CLIENT_KEY}`)).status).toBe(200);
    expect((await post(proxy, `/v1/chat/completions?key=${CLIENT_KEY}`)).status).toBe(401);
    const refused = await post(proxy, path, { 'x-goog-api-key': 'wrong' });
    expect((await refused.json()).error).toMatchObject({ code: 401, status: 'UNAUTHENTICATED' });
    expect(JSON.stringify(a.requests.map(({ headers, url }) => [headers, url]))).not.toContain(CLIENT_KEY);
  });

  it.each([
    '/v1beta/models/a/qwen3:8b',
    '/v1beta/models/a%2Fqwen3%3A8b',
    '/v1/v1beta/models/a/qwen3:8b',
    '/v1/models/a/qwen3:8b',
    '/w/default/v1alpha/models/models/a/qwen3:8b',
  ])('find the model in %s', async (path) => {
    const { proxy, a } = await startChain({ a: says('Hello') });
    expect((await proxy.call('POST', `${path}:generateContent`, HI)).status).toBe(200);
    expect(a.requests[0].body.model).toBe('qwen3:8b');
  });

  it.each([
    ['an unknown model', '/v1beta/models/gemini-nothing:generateContent'],
    ['embeddings', '/v1beta/models/auto:batchEmbedContents'],
    ['an unknown route', '/v1beta/cachedContents'],
  ])("refuse %s in Google's form", async (_title, path) => {
    const { proxy } = await startChain({ a: says('Hello') });
    const { status, body } = await proxy.call('POST', path, HI);
    expect([status, body.error]).toMatchObject([404, { code: 404, status: 'NOT_FOUND' }]);
  });

  it.each(['GeminiCLI/0.72.0/turnout (linux; x64)', 'CloudCodeVSCode/0.72.0 (proxy_client=geminicli)'])(
    'give the side calls of %s to the active agent, unless the config routes them',
    async (userAgent) => {
      const { a, b, config } = await startChain({ a: says('A'), b: says('B') });
      config.providers.b.models = ['m', 'gemini-listed'];
      const proxy = await startTestProxy({ ...config, aliases: { 'gemini-*-lite': 'b/m' } });
      for (const model of ['gemini-3.1-pro', 'gemini-3.5-flash-lite', 'gemini-listed']) {
        await proxy.call('POST', `/v1beta/models/${model}:generateContent`, HI, { 'user-agent': userAgent });
      }
      expect([a, b].map(({ requests }) => requests.map(({ body }) => body.model))).toEqual([
        ['m'],
        ['m', 'gemini-listed'],
      ]);
    },
  );

  it('send the retry of a broken answer elsewhere, though the client asks for thoughts that the other lacks', async () => {
    const broken = sendsBytes({ body: wireOf('openai-chat', { text: 'Hel' }).unfinished });
    const agent = { models: ['a/m', { provider: 'b', model: 'm', capabilities: { reasoning: false } }] };
    const { proxy } = await startChain({ a: broken, b: says('Whole') }, { agent });
    const body = { generationConfig: { thinkingConfig: { includeThoughts: true } } };
    const ask = () => proxy.ask('gemini', { model: 'turnout', stream: true, body });
    await expect(ask()).rejects.toThrow(/broke off/);
    expect((await ask()).text).toBe('Whole');
  });

  it('say in the body how long to wait', async () => {
    const { proxy } = await startChain(
      { a: fails(429, 'Slow down', { 'retry-after': '45' }) },
      { clock: new FakeClock() },
    );
    const { error } = (await proxy.call('POST', '/v1beta/models/auto:generateContent', HI)).body;
    expect(error).toMatchObject({ code: 429, status: 'RESOURCE_EXHAUSTED' });
    expect(error.details).toContainEqual({
      '@type': 'type.googleapis.com/google.rpc.RetryInfo',
      retryDelay: '45s',
    });
  });

  it("send a slow stream's headers well before Gemini CLI gives up, and no comment", async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: hangs }, { clock });
    const opening = post(proxy, `/k/${CLIENT_KEY}/v1beta/models/auto:streamGenerateContent?alt=sse`);
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(31_000);
    const response = await opening;
    says('Hello')(a.requests[0]);
    expect(await response.text()).toMatch(/^data: {}\n\n(data: {.*}\n\n)+$/);
  });

  it.each([
    ['relayed', answers, NATIVE],
    ['translated', says('Hello'), {}],
  ])('stream a %s answer as a JSON array without alt=sse', async (_title, a, options) => {
    const { proxy } = await startChain({ a }, options);
    const { body } = await proxy.call('POST', '/v1beta/models/auto:streamGenerateContent', HI);
    const candidates = body.map((chunk) => chunk.candidates[0]);
    expect(candidates.map(({ content }) => content.parts[0].text).join('')).toBe('Hello');
    expect(candidates.at(-1).finishReason).toBe('STOP');
  });

  it("keep the history of the SDK's own chat", async () => {
    const { proxy, a } = await startChain({ a: says('Hello there') });
    const chat = (await sdkOf(proxy)).chats.create({ model: 'auto' });
    for await (const _chunk of await chat.sendMessageStream({ message: 'One' }));
    await chat.sendMessage({ message: 'Two' });
    expect(a.requests[1].body.messages.map(({ content }) => content)).toEqual(['One', 'Hello there', 'Two']);
  });

  it('list the models in pages, with their limits', async () => {
    const agent = { models: [{ provider: 'a', model: 'm', max_context: 32_000, max_output: 4000 }] };
    const { proxy } = await startChain({ a: says('Hello') }, { agent });
    const { models } = await sdkOf(proxy);
    const names = [];
    for await (const model of await models.list({ config: { pageSize: 2 } })) names.push(model.name);
    expect(names).toEqual(['models/auto', 'models/build', 'models/a/m']);
    expect(await models.get({ model: 'build' })).toMatchObject({
      inputTokenLimit: 32_000,
      outputTokenLimit: 4000,
    });
  });
});

describe('a count of tokens', () => {
  it("is the target's own, of the request as it would be sent", async () => {
    const { proxy, a } = await startChain({ a: replies(200, { totalTokens: 77 }) }, NATIVE);
    expect((await (await sdkOf(proxy)).models.countTokens({ model: 'auto', ...HI })).totalTokens).toBe(77);
    const counted = { model: 'models/auto', ...HI, systemInstruction: { parts: [{ text: 'Be brief.' }] } };
    await proxy.call('POST', '/v1beta/models/auto:countTokens', { generateContentRequest: counted });
    expect(a.requests).toMatchObject([
      { url: '/v1beta/models/m:countTokens', body: HI },
      { body: { generateContentRequest: { ...counted, model: 'models/m' } } },
    ]);
  });

  it.each([
    ['speaks another protocol', {}],
    ['fails', NATIVE],
  ])('is an estimate when the target %s', async (_title, options) => {
    const { proxy } = await startChain({ a: fails(500) }, options);
    const { totalTokens } = await (await sdkOf(proxy)).models.countTokens({
      model: 'auto',
      contents: 'word '.repeat(800),
    });
    expect(totalTokens).toBeGreaterThan(800);
    expect(totalTokens).toBeLessThan(1200);
  });
});

describe('a Gemini provider', () => {
  async function startAt(basePath: string, ...script) {
    const provider = await startProvider(...script);
    const providers = { g: { protocol: 'gemini', base_url: provider.origin + basePath, api_key: 'sk-g' } };
    return { provider, proxy: await startTestProxy({ providers }) };
  }

  it.each([
    ['', '/v1beta'],
    ['/v1/', '/v1beta'],
    ['/v1beta/openai', '/v1beta'],
    ['/v1alpha', '/v1alpha'],
    ['/gateway/v1beta/models/other:generateContent', '/gateway/v1beta'],
    ['/v1/publishers/google', '/v1/publishers/google'],
  ])('at "%s" is called under %s', async (basePath, called) => {
    const { provider, proxy } = await startAt(basePath, answers);
    for (const stream of [true, false, true]) await proxy.chat({ model: 'g/models/m', stream });
    const methods = ['streamGenerateContent?alt=sse', 'generateContent', 'streamGenerateContent?alt=sse'];
    expect(provider.requests.map(({ url }) => url)).toEqual(
      methods.map((one) => `${called}/models/m:${one}`),
    );
    expect(provider.requests[0].headers['x-goog-api-key']).toBe('sk-g');
  });

  it("is called on its model route, whatever the model's name holds", async () => {
    const { provider, proxy } = await startAt('', answers);
    await proxy.chat({ model: 'g/../files?x=é#' });
    expect(provider.requests[0].url).toBe('/v1beta/models/..%2Ffiles%3Fx%3D%C3%A9%23:generateContent');
  });

  it('has its models listed page by page, with their limits', async () => {
    const asked: string[] = [];
    const server = createServer(({ url = '' }, response) => {
      asked.push(url);
      const last = { models: [{ name: 'models/two', inputTokenLimit: 5000, outputTokenLimit: 700 }] };
      const first = { models: [{ name: 'models/one' }], nextPageToken: 'next' };
      response.end(JSON.stringify(url.includes('pageToken=next') ? last : first));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    const gemini = {
      protocol: 'gemini',
      base_url: `http://127.0.0.1:${server.address().port}`,
      api_key: 'sk-g',
    };
    const proxy = await startTestProxy({
      providers: { gemini },
      agents: { a: { models: [{ model_rgx: 'two' }] } },
    });
    await eventually(async () => {
      const { body } = await proxy.call('GET', '/v1beta/models/a');
      expect(body).toMatchObject({ inputTokenLimit: 5000, outputTokenLimit: 700 });
    });
    expect(asked).toEqual(['/v1beta/models?pageSize=1000', '/v1beta/models?pageSize=1000&pageToken=next']);
  });

  it('gives embeddings to the clients of OpenAI and Ollama', async () => {
    const { provider, proxy } = await startAt(
      '',
      replies(200, { embeddings: [{ values: [0.5] }, { values: [1] }] }),
    );
    const request = { model: 'g/e', input: ['a', 'b'], dimensions: 1 };
    expect((await proxy.call('POST', '/v1/embeddings', request)).body.data[1].embedding).toEqual([1]);
    expect((await proxy.call('POST', '/api/embed', request)).body.embeddings).toEqual([[0.5], [1]]);
    const asked = (text) => ({ model: 'models/e', content: { parts: [{ text }] }, outputDimensionality: 1 });
    expect(provider.requests[0].url).toBe('/v1beta/models/e:batchEmbedContents');
    expect(provider.requests[0].body).toEqual({ requests: [asked('a'), asked('b')] });
  });

  it.each([
    ['gemini', 'gemini-native'],
    ['anthropic', 'gemini'],
  ])('from the preset answers a client of %s as the stand-in %s', async (client, flavour) => {
    const { url, keys, model } = await startStrict(flavour);
    const base_url = url + (flavour === 'gemini' ? '/v1' : '/v1beta/openai');
    const proxy = await startTestProxy({ providers: { gemini: { base_url, api_key: keys } } });
    expect((await proxy.ask(client, { model: `gemini/${model}` })).text).toBe(`Hello from ${flavour}.`);
  });
});
