import { describe, expect, it } from 'vitest';
import { assistant, createRig, target, textOfTokens, user } from './rig';

const tools = [{ type: 'function', function: { name: 'read' } }];
const priced = (provider, input, keys = {}) =>
  target(provider, { price: { input, output: 4 * input }, ...keys });
const scores = (rig, body) => rig.explain(body).order.map(({ target, score }) => [target, score]);

describe('balanced', () => {
  it('scores by the formula', async () => {
    const models = [
      priced('a', 9, { capabilities: { tool_calls: true } }),
      priced('b', 3, { score_bonus: 0.3 }),
      priced('c', 1, { capabilities: { tool_calls: false } }),
    ];
    const rig = createRig(
      { strategy: 'balanced', models },
      { routing_latency_weight: 2, routing_cost_weight: 1.2 },
    );
    await rig.measure({ a: 100, b: 300, c: 900 });
    expect(scores(rig, { tools })).toEqual([
      ['b/m', 1.5], // (900 − 300) / 800 × 2 − (3 − 1) / 8 × 1.2 + 0.3
      ['a/m', 0.9], // 1 × 2 − 1 × 1.2 + 0.1
      ['c/m', -0.1], // 0 × 2 − 0 × 1.2 − 0.1
    ]);
    expect(await rig.sendMany(3, { tools })).toBe('bbb');
  });

  it('takes 0.5 for what is unknown or all equal', () => {
    const models = [priced('a', 2), priced('b', 1), 'c/m'];
    const rig = createRig({ strategy: 'balanced', models }, { routing_cost_weight: 1 });
    expect(scores(rig, {})).toEqual([
      ['b/m', 0.5],
      ['c/m', 0],
      ['a/m', -0.5],
    ]);
  });

  it('prices this request: a long prompt goes where input is cheap', () => {
    const models = [
      target('a', { price: { input: 2, output: 2 } }),
      target('b', { price: { input: 1, output: 9 } }),
    ];
    const rig = createRig({ strategy: 'balanced', models }, { routing_cost_weight: 1 });
    expect([rig.order(), rig.order({ messages: [user(textOfTokens(50_000))] })]).toEqual(['ab', 'ba']);
  });

  it('counts a warm prompt cache', async () => {
    const models = [priced('a', 1), target('b', { price: { input: 2, output: 8, cached_input: 0.2 } })];
    const governance = { routing_latency_weight: 0, routing_cost_weight: 1 };
    const rig = createRig({ strategy: 'balanced', models, sticky: false }, governance);
    const messages = [user(textOfTokens(50_000))];
    rig.replies.a = { status: 500 };
    rig.replies.b = { usage: { prompt_tokens: 50_000, completion_tokens: 10 } };
    await rig.send({ messages });
    expect(rig.order({ messages })).toBe('ab');
    expect(rig.order({ messages: [...messages, assistant('Yes'), user('Go on')] })).toBe('ba');
  });

  it('tries an unmeasured target, unless it could not win even as the fastest', async () => {
    const rig = createRig({
      strategy: 'balanced',
      models: ['a/m', 'b/m', target('router', { score_bonus: -2 }), 'c/m'],
    });
    Object.assign(rig.replies, { a: { waitMs: 500 }, b: { waitMs: 900 }, c: { waitMs: 100 } });
    expect(await rig.sendMany(6)).toBe('abcccc');
  });

  it('is what auto_reorder_by_latency applies when routing_strategy says so', () => {
    const governance = {
      auto_reorder_by_latency: true,
      routing_strategy: 'balanced',
      routing_cost_weight: 1,
    };
    expect(createRig({ models: [priced('a', 2), priced('b', 1)] }, governance).order()).toBe('ba');
  });
});

describe('a target that does not suit the request', () => {
  const image = { type: 'image_url', image_url: { url: 'https://example.com/cat.png' } };

  it.each([
    [{ max_context: 1000 }, { messages: [user(textOfTokens(2000))] }, /window of 1000 tokens/],
    [{ capabilities: { vision: false } }, { messages: [user([image])] }, /lacks vision/],
    [{ capabilities: { tool_calls: false } }, { tools }, /lacks tool_calls/],
    [{ capabilities: { reasoning: false } }, { reasoning_effort: 'high' }, /lacks reasoning/],
  ])('goes last when it is known to have %j', async (keys, body, reason) => {
    const rig = createRig({ models: [target('a', keys), 'b/m', 'c/m'] });
    expect([rig.order(), rig.order(body)]).toEqual(['abc', 'bca']);
    expect(rig.explain(body).order[2].reason).toMatch(reason);
    rig.replies.b = rig.replies.c = { status: 500 };
    expect((await rig.send(body)).by).toBe('a');
  });

  it('loses a sticky conversation that has outgrown it', async () => {
    const rig = createRig({ strategy: 'latency', models: [target('a', { max_context: 1000 }), 'b/m'] });
    await rig.send({ messages: [user('Hi')] });
    expect((await rig.send({ messages: [user('Hi'), assistant('Yes'), user(textOfTokens(2000))] })).by).toBe(
      'b',
    );
  });
});
