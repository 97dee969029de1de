import { describe, expect, it } from 'vitest';
import { costOf } from '../../src/providers/price.ts';
import { runCli } from '../support/cli.ts';
import {
  chunk,
  eventually,
  FakeClock,
  fails,
  hangs,
  type Reply,
  replies,
  says,
  startChain,
  startsStream,
  startTestProxy,
} from '../support/harness.ts';

const DAY = 24 * 3_600_000;
const USAGE = {
  prompt_tokens: 1_000_000,
  completion_tokens: 100_000,
  prompt_tokens_details: { cached_tokens: 400_000 },
};
/** With USAGE: 0.6 × 2 + 0.4 × 0.5 + 0.1 × 10. */
const PRICED = { provider: 'a', model: 'm', price: { input: 2, output: 10, cached_input: 0.5 } };
const COST = 2.4;

/** Like OpenAI, it reports a stream's usage only when asked to. */
const usesTokens: Reply = (received) => {
  const { stream, stream_options } = received.body;
  const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
  if (!stream) return replies(200, { id: 'c', object: 'chat.completion', choices, usage: USAGE })(received);
  const usage = stream_options?.include_usage
    ? `data: ${JSON.stringify({ choices: [], usage: USAGE })}\n\n`
    : '';
  startsStream(chunk({ role: 'assistant', content: 'Hi' }), chunk({}, 'stop'), usage)(received);
  return received.response.end('data: [DONE]\n\n');
};

const lastRequest = async (proxy) => (await proxy.admin('GET', '/admin/requests')).body.requests[0];

describe('the cost of a request', () => {
  it('prices cached tokens as such, and its totals survive restarts', async () => {
    const clock = new FakeClock();
    const { proxy, config } = await startChain({ a: usesTokens }, { agent: { models: [PRICED] }, clock });
    await proxy.chat();
    expect((await lastRequest(proxy)).cost_usd).toBeCloseTo(COST);
    await proxy.close();
    const second = await startTestProxy(config, { home: proxy.home, clock });
    await second.chat();
    await clock.advance(DAY);
    await second.chat();
    await second.close();
    const third = await startTestProxy(config, { home: proxy.home, clock });
    const { models, spend } = await third.stats();
    expect(models['a/m'].cost_usd).toBeCloseTo(3 * COST);
    expect(spend).toMatchObject([
      { day: '2026-01-16', agent: 'build', model: 'a/m', requests: 1, cost_usd: expect.closeTo(COST) },
      { day: '2026-01-15', requests: 2, cached_tokens: 800_000, cost_usd: expect.closeTo(2 * COST) },
    ]);
    expect((await third.admin('GET', '/admin/state')).body.providers[0].cost_today_usd).toBeCloseTo(COST);
  });

  it('is unknown, not zero, for a model with no price', async () => {
    const { proxy } = await startChain({ a: usesTokens });
    await proxy.chat();
    expect(await lastRequest(proxy)).not.toHaveProperty('cost_usd');
    expect(await proxy.stats()).toMatchObject({
      models: { 'a/m': { cost_usd: null } },
      spend: [{ cost_usd: null }],
    });
    expect((await proxy.admin('GET', '/admin/state')).body.providers[0]).not.toHaveProperty('cost_today_usd');
  });

  it('is unknown, not zero, on a day when a priced model reported no usage', async () => {
    const clock = new FakeClock();
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
    const { proxy } = await startChain(
      { a: replies(200, { id: 'c', object: 'chat.completion', choices }) },
      { agent: { models: [PRICED] }, clock },
    );
    const shown = async () => {
      const { agents, providers } = (await proxy.admin('GET', '/admin/state')).body;
      return [agents[0].targets[0].cost_today_usd, providers[0].cost_today_usd];
    };
    expect(await shown()).toEqual([0, 0]);
    await proxy.chat();
    expect(await shown()).toEqual([undefined, undefined]);
    await clock.advance(DAY);
    expect(await shown()).toEqual([0, 0]);
  });

  it.each([
    ['openai', 2.5],
    [undefined, 2.5],
    ['nebius', undefined],
    ['vllm', 0],
  ])('of gpt-4o at the preset %s starts from %s a million', async (preset, input) => {
    const { proxy } = await startChain(
      { a: usesTokens },
      { providers: { a: { preset, models: ['gpt-4o'] } } },
    );
    const { providers } = (await proxy.admin('GET', '/admin/providers/models')).body;
    expect(providers[0].models[0].price?.input).toBe(input);
  });

  it.each([
    ['OpenRouter', { cost: 0.5 }],
    [
      "OpenRouter, on the user's own key",
      { cost: 0.1, is_byok: true, cost_details: { upstream_inference_cost: 0.4 } },
    ],
    ['xAI', { cost_in_usd_ticks: 5e9 }],
    ['Perplexity', { cost: { total_cost: 0.5 } }],
  ])('is what the provider reports, as %s does', async (_, reported) => {
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
    const a = replies(200, { choices, usage: { ...USAGE, ...reported } });
    const { proxy } = await startChain({ a }, { agent: { models: [PRICED] } });
    await proxy.chat();
    expect((await lastRequest(proxy)).cost_usd).toBeCloseTo(0.5);
  });

  it('counts what is cached for an hour at twice the input price', async () => {
    const cache_creation = { ephemeral_5m_input_tokens: 1e6, ephemeral_1h_input_tokens: 1e6 };
    const usage = { input_tokens: 0, output_tokens: 0, cache_creation_input_tokens: 2e6, cache_creation };
    const a = replies(200, {
      type: 'message',
      content: [{ type: 'text', text: 'Hi' }],
      stop_reason: 'end_turn',
      usage,
    });
    const options = { agent: { models: ['a/claude-sonnet-4-6'] }, providers: { a: { preset: 'anthropic' } } };
    const { proxy } = await startChain({ a }, options);
    await proxy.chat();
    expect((await lastRequest(proxy)).cost_usd).toBeCloseTo(3.75 + 6);
  });

  it('includes reasoning that is counted only in the total', () => {
    expect(costOf({ input: 0, output: 1e6 }, { inputTokens: 5, outputTokens: 2, totalTokens: 17 })).toBe(12);
  });
});

describe('a budget', () => {
  const served = async (proxy, body = {}) => (await proxy.chat(body)).headers.get('x-turnout-target');

  it.each([
    ['daily_budget_usd', 'a/m'],
    ['monthly_budget_usd', 'b/m'],
  ])(
    '%s skips the provider once spent, also after a restart, and the next day %s answers',
    async (key, nextDay) => {
      const clock = new FakeClock();
      const options = { agent: { models: [PRICED, 'b/m'] }, providers: { a: { [key]: 3 } }, clock };
      const { proxy, config } = await startChain({ a: usesTokens, b: says('Hi') }, options);
      expect([await served(proxy), await served(proxy), await served(proxy)]).toEqual(['a/m', 'a/m', 'b/m']);
      await proxy.close();
      const restarted = await startTestProxy(config, { home: proxy.home, clock });
      expect(await served(restarted)).toBe('b/m');
      await clock.advance(DAY);
      expect(await served(restarted)).toBe(nextDay);
    },
  );

  it.each([
    ['the catalogue', { preset: 'deepseek' }, []],
    ['another target', {}, [{ ...PRICED, model: 'other' }]],
  ])(
    "counts a model with no price at its provider's dearest, from %s, and says so",
    async (_, settings, others) => {
      const options = {
        agent: { models: ['a/m', 'b/m', ...others] },
        providers: { a: { ...settings, daily_budget_usd: 0.5 } },
      };
      const { proxy } = await startChain({ a: usesTokens, b: says('Hi') }, options);
      expect([await served(proxy), await served(proxy)]).toEqual(['a/m', 'b/m']);
      const { warnings } = (await proxy.admin('GET', '/admin/state')).body.config;
      expect(warnings).toEqual([expect.stringMatching(/No price is known for m, .* dearest/)]);
      expect(proxy.logs).toContainEqual(expect.stringContaining('No price is known for m'));
    },
  );

  it("warns in the state and in `check` that it can't hold when no price is known", async () => {
    const { proxy } = await startChain({ a: usesTokens }, { providers: { a: { daily_budget_usd: 1 } } });
    const { problems } = (await proxy.admin('GET', '/admin/state')).body.config;
    const message = expect.stringContaining("the budget can't hold");
    expect(problems).toEqual([{ severity: 'warning', path: ['providers', 'a'], message }]);
    expect(await runCli(proxy.home, ['check'])).toMatchObject({ code: 0, stderr: message });
  });

  it('says so when the price that it counts is assumed', async () => {
    const providers = { a: { preset: 'anthropic', daily_budget_usd: 1 } };
    const { proxy } = await startChain(
      { a: usesTokens },
      { providers, agent: { models: ['a/claude-sonnet-5-6'] } },
    );
    const { warnings } = (await proxy.admin('GET', '/admin/state')).body.config;
    expect(warnings).toEqual([expect.stringContaining('at the price of claude-sonnet-5-5')]);
  });

  it('counts a stream whose client asked for no usage, and holds even for the only target', async () => {
    const options = {
      agent: { models: [PRICED] },
      providers: { a: { daily_budget_usd: 1 } },
      clock: new FakeClock(),
    };
    const { proxy, a } = await startChain({ a: usesTokens }, options);
    expect((await proxy.chat({ stream: true })).text).not.toContain('"choices":[]');
    expect(await proxy.chat()).toMatchObject({
      status: 424,
      text: expect.stringContaining('daily_budget_usd'),
    });
    expect(a.requests).toHaveLength(1);
    const { providers } = (await proxy.admin('GET', '/admin/state')).body;
    expect(providers[0].quota).toEqual({ unit: 'usd', remaining: 0, limit: 1 });
  });
});

describe('an attempt with no reported usage', () => {
  const PROMPT = { messages: [{ role: 'user', content: 'word '.repeat(4000) }], stream: true };
  const endsWith =
    (end: string): Reply =>
    (received) => {
      startsStream(chunk({ role: 'assistant', content: 'Hi' }))(received);
      setImmediate(() => received.response.end(end));
    };
  const start = (
    a: Reply,
    { agent = {}, limits = { daily_budget_usd: 0.005 } as object, clock = undefined } = {},
  ) =>
    startChain(
      { a, b: says('Hi') },
      { agent: { models: [PRICED, 'b/m'], max_retries: 0, ...agent }, providers: { a: limits }, clock },
    );
  const spendAtA = async (proxy) => (await proxy.stats()).spend.find(({ model }) => model === 'a/m');

  it.each([
    ['ended well', endsWith(`${chunk({}, 'stop')}data: [DONE]\n\n`), {}],
    ['broke off', endsWith(''), {}],
    ['broke off unseen', endsWith(''), { delivery: 'whole' }],
    ['was cancelled', hangs, { hedge_after_ms: 1 }],
  ])('counts towards a budget when it %s', async (_, reply, agent) => {
    const { proxy } = await start(reply, { agent });
    await proxy.chat(PROMPT);
    // 20,000 characters are some 5,000 tokens, at $2 a million.
    await eventually(async () => expect((await spendAtA(proxy)).cost_usd).toBeCloseTo(0.01, 2));
    expect(await lastRequest(proxy)).not.toHaveProperty('cost_usd');
    expect(await proxy.breakers()).toMatchObject({ 'build:a:m': 'force_open' });
  });

  it.each([
    [10, 500],
    [200, 4000],
  ])('that took %s s is put at %s output tokens', async (seconds, tokens) => {
    const clock = new FakeClock();
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
    const slowly: Reply = async (received) => {
      await clock.advance(seconds * 1000);
      replies(200, { choices })(received);
    };
    const { proxy } = await start(slowly, { clock });
    await proxy.chat();
    expect((await spendAtA(proxy)).output_tokens).toBe(tokens);
  });

  it.each([
    ['the provider refused it', fails(500), undefined],
    ['there is no budget', endsWith(''), {}],
  ])('is not guessed at when %s', async (_, reply, limits) => {
    const { proxy } = await start(reply, { limits });
    await proxy.chat(PROMPT);
    expect(await spendAtA(proxy)).toBeUndefined();
  });
});
