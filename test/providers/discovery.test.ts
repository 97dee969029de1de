import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/providers/discovery/read-model.ts';
import {
  eventually,
  FakeClock,
  fails,
  hangs,
  type Reply,
  replies,
  says,
  startProvider,
  startTestProxy,
} from '../support/harness.ts';

const lists = (...models: (string | object)[]) =>
  replies(200, { data: models.map((model) => (typeof model === 'string' ? { id: model } : model)) });

async function startListing(onGet: Reply) {
  return Object.assign(await startProvider(says('Hi')), { onGet });
}

async function targetsOf(proxy, agent = 'build') {
  await proxy.admin('GET', '/admin/providers/models');
  const { agents } = (await proxy.admin('GET', '/admin/health')).body;
  return agents[agent].map(({ provider, model }) => `${provider}/${model}`);
}

describe('a selector', () => {
  it.each([
    [[{ provider: 'b' }], ['b/Flash-b', 'b/shared']],
    [['shared'], ['a/shared', 'b/shared']],
    [[{ model_rgx: 'flash' }], ['a/flash-a']],
    [
      ['b/first', { model_rgx: '(?i)flash' }, 'a/last'],
      ['b/first', 'a/flash-a', 'b/Flash-b', 'a/last'],
    ],
    [[{ provider_rgx: '^b$', model: 'shared' }], ['b/shared']],
    [[{ model_rgx: 'embed' }], ['a/flash-embedding']],
    [[{ provider: 'a', required_capabilities: ['tool_calls'] }], ['a/shared']],
    [
      ['a/shared', { provider: 'a' }],
      ['a/shared', 'a/flash-a'],
    ],
  ])('%j stands for %j', async (models, expected) => {
    const a = await startListing(
      lists({ id: 'flash-a', supported_parameters: [] }, 'flash-embedding', 'shared'),
    );
    const b = await startListing(lists('Flash-b', 'shared'));
    const providers = { a: { base_url: a.baseUrl }, b: { base_url: b.baseUrl } };
    expect(await targetsOf(await startTestProxy({ providers, agents: { build: { models } } }))).toEqual(
      expected,
    );
  });

  it('keeps its overrides, and its first request waits for the list', async () => {
    const asked = [];
    const a = await startListing((received) => asked.push(received));
    const models = [{ model_rgx: 'flash', params: { temperature: 0.3 } }];
    const proxy = await startTestProxy({
      providers: { a: { base_url: a.baseUrl } },
      agents: { build: { models } },
    });
    const answer = proxy.chat();
    await eventually(() => expect([asked.length, proxy.app.inFlight.requests]).toEqual([1, 1]));
    lists('flash')(asked[0]);
    expect((await answer).status).toBe(200);
    expect(a.requests[0]?.body).toMatchObject({ model: 'flash', temperature: 0.3 });
  });

  it('that matches nothing says so', async () => {
    const a = await startListing(lists('other'));
    const agents = { build: { models: [{ model_rgx: 'flash' }] } };
    const { status, text } = await (
      await startTestProxy({ providers: { a: { base_url: a.baseUrl } }, agents })
    ).chat();
    expect([status, text]).toEqual([424, expect.stringContaining('selectors match no model')]);
  });
});

describe("a provider's list of models", () => {
  const configFor = (settings: object, models: unknown[] = [{ provider: 'a' }]) => ({
    providers: { a: settings },
    agents: { build: { models } },
  });

  it('delays neither start-up nor a request that names its target', async () => {
    const a = await startListing(hangs);
    const proxy = await startTestProxy(configFor({ base_url: a.baseUrl }, ['a/m', { provider: 'a' }]));
    expect((await proxy.chat()).status).toBe(200);
    expect(
      proxy.app.engine.discovery.firstInquiries([...proxy.app.engine.agentSet.providers.values()]),
    ).toHaveLength(1);
  });

  it('is read page by page, with the key', async () => {
    const a = await startListing((received) => {
      if (received.headers['x-api-key'] !== 'sk-listing') return fails(401)(received);
      const isFirst = received.url === '/v1/models';
      const id = isFirst ? 'one' : `after-${new URL(received.url, a.origin).searchParams.get('after_id')}`;
      return replies(200, { data: [{ id }], has_more: isFirst, last_id: id })(received);
    });
    const settings = { protocol: 'anthropic', base_url: a.origin, api_key: ['sk-revoked', 'sk-listing'] };
    expect(await targetsOf(await startTestProxy(configFor(settings)))).toEqual(['a/one', 'a/after-one']);
  });

  it('ends when the same page comes again', async () => {
    const a = await startListing(
      replies(200, { data: [{ id: 'models/one' }, { id: 'bad\nid' }], has_more: true }),
    );
    expect(await targetsOf(await startTestProxy(configFor({ base_url: a.baseUrl })))).toEqual(['a/one']);
  });

  it('survives a restart while the provider gives none', async () => {
    const a = await startListing(lists({ id: 'one', context_length: 9000 }));
    const config = configFor({ base_url: a.baseUrl });
    const first = await startTestProxy(config);
    await targetsOf(first);
    await first.close();
    a.onGet = hangs;
    const second = await startTestProxy(config, { home: first.home });
    expect((await second.admin('GET', '/admin/health')).body.agents.build).toMatchObject([
      { model: 'one', context_window: 9000 },
    ]);
  });

  it('is fetched again for a model that has just appeared', async () => {
    const clock = new FakeClock();
    const a = await startListing(lists('old'));
    const proxy = await startTestProxy(configFor({ base_url: a.baseUrl }), { clock });
    expect((await proxy.chat({ model: 'new' })).status).toBe(404);
    a.onGet = lists('old', 'new');
    await clock.advance(31_000);
    expect((await proxy.chat({ model: 'new' })).headers.get('x-turnout-target')).toBe('a/new');
  });

  it("takes Ollama's windows and capabilities from /api/show", async () => {
    const model_info = { 'general.architecture': 'qwen3', 'qwen3.context_length': 40960 };
    const a = await startProvider(replies(200, { capabilities: ['completion', 'tools'], model_info }));
    a.onGet = replies(200, { models: [{ name: 'qwen3:latest' }] });
    const proxy = await startTestProxy(configFor({ preset: 'ollama', base_url: a.origin }));
    const { providers } = (await proxy.admin('GET', '/admin/providers/models')).body;
    expect(a.requests[0]).toMatchObject({ url: '/api/show', body: { model: 'qwen3:latest' } });
    expect(providers[0].models).toEqual([
      {
        id: 'qwen3:latest',
        context_window: 40960,
        price: { input: 0, output: 0 },
        capabilities: { tool_calls: true, vision: false, reasoning: false },
      },
    ]);
  });

  it.each([
    [
      {
        context_length: 9,
        top_provider: { max_completion_tokens: 4 },
        pricing: { prompt: '0.000003', completion: '0.000015', input_cache_read: '0.0000003' },
      },
      { maxContext: 9, maxOutput: 4, price: { input: 3, output: 15, cachedInput: 0.3 } },
    ],
    [{ pricing: { prompt: '-1', completion: '-1' } }, { price: undefined }],
    [{ pricing: { input: 0.2, output: 0.6 } }, { price: { input: 0.2, output: 0.6 } }],
    [{ pricing: { input: 0, output: 0 } }, { price: undefined }],
    [
      { max_input_tokens: 9, max_tokens: 4, capabilities: { thinking: { supported: true } } },
      { maxContext: 9, maxOutput: 4, capabilities: { reasoning: true, vision: undefined } },
    ],
    [
      {
        capabilities: {
          limits: { max_prompt_tokens: 9, max_context_window_tokens: 13 },
          supports: { tool_calls: true },
        },
      },
      { maxContext: 9, capabilities: { tool_calls: true } },
    ],
  ])('tells facts as %j', (listed, facts) => {
    expect(readModel(listed)).toMatchObject(facts);
  });
});
