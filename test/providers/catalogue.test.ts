import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { PRESETS } from '../../src/config/presets/index.ts';
import { costOf } from '../../src/providers/price.ts';
import { targetOf } from '../protocols/requests/translate.ts';
import { runCli } from '../support/cli.ts';
import {
  eventually,
  fails,
  HELLO,
  replies,
  startProvider,
  startTestProxy,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';

const factsAt = (preset: string | null, model: string) => targetOf('openai-chat', { preset, model }).facts;

describe('the bundled catalogue', () => {
  it.each([
    ['openai', 'gpt-6.2-sol'],
    ['openai', 'gpt-6.3-astra'],
    ['anthropic', 'claude-fable-5-2'],
    ['anthropic', 'claude-sonnet-5-6'],
    ['gemini', 'gemini-4-carbon'],
    ['moonshot', 'kimi-k3.1-pro'],
    [null, 'us.anthropic.claude-opus-4-1-20250805-v1:0'],
    ...[...PRESETS].flatMap(([name, { suggestedModel }]) => (suggestedModel ? [[name, suggestedModel]] : [])),
  ])('has the window of %s/%s, which is not deprecated', (preset, model) => {
    const { maxContext, isDeprecated, price } = factsAt(preset, model);
    expect(maxContext).toBeGreaterThan(100_000);
    expect(isDeprecated).toBeUndefined();
    expect(price).toBeDefined();
  });

  it('tells the input window from the total', () => {
    expect(factsAt('openai', 'gpt-5.3-codex')).toMatchObject({
      maxContext: 272_000,
      totalContext: 400_000,
      documents: true,
    });
  });

  it("has Z.ai's own price, and not the mainland's", () => {
    expect(factsAt('zai', 'glm-4.7').price).toMatchObject({ input: 0.6, output: 2.2 });
  });

  it('has the higher rates for long prompts', () => {
    const { price } = factsAt('anthropic', 'claude-haiku-5-5');
    expect(costOf(price, { inputTokens: 100_000, outputTokens: 0 })).toBeCloseTo(0.01);
    expect(costOf(price, { inputTokens: 1_000_000, outputTokens: 0 })).toBeCloseTo(0.5);
  });

  it.each(['constructor', '__proto__', 'm'])('knows nothing of a model named %s', (model) => {
    expect(factsAt('openai', model).maxContext).toBeUndefined();
  });
});

const NEW_MODEL = {
  reasoning: true,
  reasoning_options: [{ type: 'toggle' }, { type: 'effort', values: ['low', 'high'] }],
  tool_call: true,
  temperature: false,
  limit: { context: 700_000, input: 600_000, output: 9000 },
  cost: { input: 7, output: 30 },
};
const NEWER = { anthropic: { models: { 'claude-sonnet-9': NEW_MODEL } } };
const ANSWER = {
  type: 'message',
  role: 'assistant',
  content: [{ type: 'text', text: 'Hi' }],
  stop_reason: 'end_turn',
  usage: { input_tokens: 1_000_000, output_tokens: 0 },
};

async function startWithNewModel(env = {}) {
  const provider = await startProvider(replies(200, ANSWER));
  const config = {
    providers: { anthropic: { base_url: provider.origin, api_key: 'sk-secret' } },
    agents: { build: { models: ['anthropic/claude-sonnet-9'] } },
  };
  const proxy = await startTestProxy(config, { env });
  const update = (content: unknown) => {
    const file = join(proxy.home.dir, 'api.json');
    writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
    return runCli(proxy.home, ['models', '--update', file]);
  };
  const state = async () => (await proxy.admin('GET', '/admin/state')).body;
  return { provider, config, proxy, update, state };
}

describe('a newer catalogue', () => {
  it("brings a new model's price, window and thinking rules, at once and after a restart", async () => {
    const { provider, config, proxy, update, state } = await startWithNewModel();
    await proxy.chat({ reasoning_effort: 'none' });
    expect(provider.requests.at(-1)?.body.thinking).toEqual({ type: 'adaptive' });
    expect((await state()).unknown_models).toEqual(['anthropic/claude-sonnet-9']);
    expect((await runCli(proxy.home, ['models'])).stdout).toMatch(/price +unknown.*models --update/s);

    expect(await update(NEWER)).toMatchObject({ code: 0, stdout: expect.stringContaining('Saved 1 model') });
    await proxy.chat({ reasoning_effort: 'none' });
    expect(provider.requests.at(-1)?.body).toMatchObject({
      thinking: { type: 'disabled' },
      max_tokens: 9000,
    });
    await proxy.chat({ reasoning_effort: 'max' });
    expect(provider.requests.at(-1)?.body.output_config).toEqual({ effort: 'high' });
    expect((await proxy.admin('GET', '/admin/requests')).body.requests[0].cost_usd).toBeCloseTo(7);
    expect(await state()).toMatchObject({ agents: [{ context_window: 600_000 }], unknown_models: [] });

    await proxy.close();
    expect((await runCli(proxy.home, ['models'])).stdout).toMatch(
      /input window +600,000 tokens +from the catalogue/,
    );
    const restarted = await startTestProxy(config, { home: proxy.home });
    expect((await restarted.admin('GET', '/admin/state')).body.agents[0].context_window).toBe(600_000);
  });

  it('describes a provider with no preset by its name, and leaves the bundled facts that it lacks', async () => {
    const home = temporaryHome();
    const work = { base_url: (await startProvider()).baseUrl };
    writeConfig(home, { providers: { work }, agents: { a: { models: ['work/own', 'work/gpt-4o'] } } });
    const newer = {
      work: { models: { own: NEW_MODEL } },
      openai: { models: { 'gpt-4o': { cost: NEW_MODEL.cost } } },
    };
    writeFileSync(join(home.dir, 'catalogue.json'), JSON.stringify(newer));
    const { models } = JSON.parse((await runCli(home, ['models', '--json'])).stdout);
    expect(models.map(({ facts }) => [facts.price.value.input, facts.context_window.value])).toEqual([
      [7, 600_000],
      [7, 128_000],
    ]);
  });

  it.each([
    ['HTML', '<html>', 'not JSON'],
    ['cut short', JSON.stringify(NEWER).slice(0, -5), 'cut short'],
    ['other JSON', { data: [{ id: 'm' }] }, 'no models'],
    ['a negative price', { anthropic: { models: { m: { cost: { input: -1, output: 1 } } } } }, 'cost.input'],
    ['huge', ' '.repeat(40 * 2 ** 20), 'too large'],
  ])('that is %s is refused, and the last good one stays', async (_, content, cause) => {
    const { proxy, update, state } = await startWithNewModel();
    await update(NEWER);
    const saved = () => readFileSync(join(proxy.home.dir, 'catalogue.json'), 'utf8');
    const before = saved();
    expect(await update(content)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
    expect(saved()).toBe(before);
    expect((await state()).agents[0].context_window).toBe(600_000);
  });

  it('is downloaded only when asked for, through a redirect, and never past its limit', async () => {
    const site = await startProvider();
    const asked: string[] = [];
    const gzipped =
      (text: string) =>
      ({ response }) =>
        response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(text));
    const pages = {
      '/?key=secret': replies(302, '', { location: '/api.json' }),
      '/api.json': gzipped(JSON.stringify(NEWER)),
      '/huge': gzipped(' '.repeat(40 * 2 ** 20)),
    };
    site.onGet = (received) => {
      asked.push(received.url);
      (pages[received.url] ?? fails(404))(received);
    };
    const { proxy, state } = await startWithNewModel({ TURNOUT_CATALOGUE_URL: `${site.origin}/?key=secret` });
    await proxy.chat();
    expect(asked).toEqual([]);
    expect((await runCli(proxy.home, ['models', '--update', `${site.origin}/huge`])).stderr).toContain(
      'too large',
    );
    expect((await runCli(proxy.home, ['models', '--update', `${site.origin}/gone`])).stderr).toContain(
      'HTTP 404',
    );
    const { body } = await proxy.admin('POST', '/admin/catalogue/update', {});
    expect(body).toEqual({ source: `${site.origin}/`, model_count: 1, faults: [] });
    expect((await state()).agents[0].context_window).toBe(600_000);
  });

  it.each([
    ['is damaged', '{"anthropic":'],
    [
      'has a model of the wrong shape',
      '{"anthropic":{"models":{"claude-sonnet-9":{"reasoning_options":7}}}}',
    ],
  ])('that %s in the home stops nothing', async (_, text) => {
    const { config, proxy } = await startWithNewModel();
    await proxy.close();
    writeFileSync(join(proxy.home.dir, 'catalogue.json'), text);
    const restarted = await startTestProxy(config, { home: proxy.home });
    expect((await restarted.chat()).status).toBe(200);
  });
});

describe("a provider's own list", () => {
  const yes = { supported: true };
  const no = { supported: false };

  it('outranks the catalogue on thinking, and warns of a retirement', async () => {
    const provider = await startProvider(replies(200, ANSWER));
    const soon = new Date(Date.now() + 20 * 86_400_000).toISOString();
    const capabilities = {
      thinking: { ...yes, types: { adaptive: yes, enabled: no, disabled: no, between_tools: yes } },
      effort: { ...yes, low: yes, medium: yes, high: no, xhigh: null, max: no },
    };
    const data = [
      { id: 'claude-opus-5', capabilities, retires_at: soon },
      { id: 'dated', shutdown_date: '2020-01-31' },
      { id: 'lasting', shutdown_date: '2999-01-31' },
    ];
    provider.onGet = replies(200, { data });
    const proxy = await startTestProxy({
      providers: { anthropic: { base_url: provider.origin, api_key: 'sk-secret' } },
      agents: { build: { models: data.map(({ id }) => `anthropic/${id}`) } },
    });
    await eventually(async () =>
      expect((await proxy.admin('GET', '/admin/state')).body.config.warnings).toEqual([
        expect.stringContaining(`claude-opus-5 will be retired on ${soon.slice(0, 10)}`),
        expect.stringContaining('dated was due to be retired on 2020-01-31'),
      ]),
    );
    await proxy.chat({ reasoning_effort: 'none' });
    await proxy.call('POST', '/v1/responses', { model: 'auto', input: HELLO, reasoning: { effort: 'high' } });
    expect(provider.requests.map(({ body }) => [body.thinking.type, body.output_config?.effort])).toEqual([
      ['between_tools', undefined],
      ['adaptive', 'medium'],
    ]);
    expect((await runCli(proxy.home, ['models'])).stdout).toMatch(
      /efforts +low, medium +from the provider's list/,
    );
  });
});

it("a newer version of Anthropic's API that refuses sampling is asked again without it", async () => {
  const provider = await startProvider((received) =>
    ('temperature' in received.body
      ? fails(400, 'temperature: Extra inputs are not permitted')
      : replies(200, ANSWER))(received),
  );
  const anthropic = {
    base_url: provider.origin,
    api_key: 'sk-secret',
    options: { anthropic_version: '2026-10-21' },
  };
  const proxy = await startTestProxy({ providers: { anthropic } });
  expect((await proxy.chat({ model: 'anthropic/claude-sonnet-4-6', temperature: 0.2 })).status).toBe(200);
  expect(provider.requests.map(({ body }) => body.temperature)).toEqual([0.2, undefined]);
});
