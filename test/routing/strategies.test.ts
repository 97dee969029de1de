import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../src/base/clock';
import { countOf, createRig, target, textOfTokens, toolRound, user } from './rig';

describe('fallback', () => {
  it('keeps to the first however slow it is, and then goes down the list', async () => {
    const rig = createRig();
    await rig.measure({ a: 900, b: 500, c: 100 });
    expect(await rig.sendMany(4)).toBe('aaaa');
    rig.replies.a = { status: 500 };
    expect(await rig.sendMany(2)).toBe('bb');
  });
});

describe('simple', () => {
  it('never uses a second target, even once the breaker of the first is open', async () => {
    const rig = createRig({ strategy: 'simple' });
    rig.replies.a = { status: 500 };
    expect(await rig.sendMany(7)).toBe('-------');
    expect(rig.received.map(({ provider }) => provider).join('')).toBe('aaaaaaa');
  });
});

describe('round-robin', () => {
  it('rotates the start, and shares evenly among those that are up', async () => {
    const rig = createRig({ strategy: 'round-robin' });
    await rig.measure({ a: 900, b: 500, c: 100 });
    expect(await rig.sendMany(6)).toBe('abcabc');
    rig.holdOpen('a');
    expect(await rig.sendMany(4)).toBe('bcbc');
  });
});

describe('weighted', () => {
  const models = [target('c', { weight: 0 }), target('a', { weight: 3 }), 'b/m'];

  it('draws in proportion to the weights', async () => {
    const answerers = await createRig({ strategy: 'weighted', models }).sendMany(600);
    expect(countOf(answerers, 'a') / 600).toBeCloseTo(0.75, 1);
    expect(countOf(answerers, 'c')).toBe(0);
  });

  it('uses a weight of 0 only when the others fail', async () => {
    const rig = createRig({ strategy: 'weighted', models });
    rig.replies.a = rig.replies.b = { status: 500 };
    expect((await rig.send()).record.attempts.map(({ target }) => target).at(2)).toBe('c/m');
  });

  it('goes as listed when every weight is 0', async () => {
    const zeros = ['a', 'b'].map((name) => target(name, { weight: 0 }));
    expect(await createRig({ strategy: 'weighted', models: zeros }).sendMany(3)).toBe('aaa');
  });
});

describe('rules', () => {
  const image = { type: 'image_url', image_url: { url: 'https://example.com/cat.png' } };
  const sized = (tokens) => ({ messages: [user(textOfTokens(tokens))] });

  it.each([
    [{ complexity: 'complex' }, sized(10_100), sized(9900)],
    [{ complexity: 'moderate' }, sized(1100), sized(900)],
    [{ priority: 'high' }, { headers: { 'x-turnout-priority': 'High' } }, {}],
    [{ has_tool_calls: true }, { messages: [user('go'), ...toolRound()] }, {}],
    [{ has_tools: false }, {}, { tools: [{ type: 'function', function: { name: 'read' } }] }],
    [{ has_images: true }, { messages: [user([image])] }, {}],
    [{ min_tokens: 500 }, sized(510), sized(450)],
    [{ max_tokens: 500 }, sized(450), sized(510)],
    [{ min_messages: 2 }, { messages: [user('one'), user('two')] }, {}],
    [{ metadata: { tier: 2 } }, { metadata: { tier: '2' } }, { metadata: { tier: '3' } }],
    [{ priority: 'medium', min_tokens: 500 }, sized(510), sized(10)],
  ])('matches %j', async (when, matching, other) => {
    const rig = createRig({ strategy: 'rules', rules: [{ when, use: 'c/m' }] });
    expect((await rig.send(matching)).by).toBe('c');
    expect((await rig.send(other)).by).toBe('a');
  });

  it('takes the highest priority first, and every target with the tag', () => {
    const rig = createRig({
      strategy: 'rules',
      models: ['a/m', target('b', { tags: ['big'] }), target('c', { tags: ['big'] }), 'router/m'],
      rules: [
        { name: 'low', priority: 1, use: 'router/m' },
        { name: 'high', priority: 5, use: 'tag:big' },
      ],
    });
    expect(rig.order()).toBe('bcra');
    expect(rig.explain().order[0].reason).toBe('Rule "high" matches');
  });
});

describe('load-balanced', () => {
  it('takes turns among near ties, and avoids one that is clearly slower', async () => {
    const rig = createRig({ strategy: 'load-balanced' });
    await rig.measure({ a: 3000, b: 1000, c: 1080 });
    expect(await rig.sendMany(6)).toBe('bcbcbc');
  });

  it('moves to a slower target while the fast one is busy', async () => {
    const rig = createRig({ strategy: 'load-balanced' });
    await rig.measure({ a: 9000, b: 1000, c: 2500 });
    const staggered = [0, 1, 2].map((ms) => rig.clock.pass(ms).then(() => rig.start()));
    expect((await rig.clock.run(Promise.all(staggered))).map(({ by }) => by)).toEqual(['b', 'b', 'c']);
  });

  it('shuns a target for its errors, until they are forgotten', async () => {
    const rig = createRig({ strategy: 'load-balanced' });
    await rig.measure({ a: 1000, b: 2000, c: 9000 });
    rig.replies.a = { status: 500 };
    await rig.send();
    rig.replies.a = { waitMs: 1000 };
    expect(await rig.sendMany(2)).toBe('bb');
    await rig.pass(10 * MINUTE);
    expect(await rig.sendMany(2)).toBe('aa');
  });
});

describe('latency', () => {
  it('tries each unmeasured target, and then keeps to the fastest, busy or not', async () => {
    const rig = createRig({ strategy: 'latency' });
    Object.assign(rig.replies, { a: { waitMs: 900 }, b: { waitMs: 300 }, c: { waitMs: 400 } });
    expect(await rig.sendMany(6)).toBe('abcbbb');
    const staggered = [0, 1, 2].map((ms) => rig.clock.pass(ms).then(() => rig.start()));
    expect((await rig.clock.run(Promise.all(staggered))).map(({ by }) => by)).toEqual(['b', 'b', 'b']);
  });

  it('shares between targets within the jitter, and never beyond it', async () => {
    const rig = createRig({ strategy: 'latency' });
    await rig.measure({ a: 1120, b: 1020, c: 1000 });
    const answerers = await rig.sendMany(100);
    expect(countOf(answerers, 'a')).toBe(0);
    expect(countOf(answerers, 'b')).toBeGreaterThan(15);
    expect(countOf(answerers, 'c')).toBeGreaterThan(countOf(answerers, 'b'));
  });

  it('drops the oldest sample of a full window, not the fastest or the slowest', async () => {
    const rig = createRig();
    for (const waitMs of [500, 10, 900, ...Array(98).fill(200)]) await rig.measure({ a: waitMs });
    const samples = rig.engine.statistics.targets.get('a/m').latency.current(rig.clock.now());
    expect(samples.map(({ ms }) => ms)).toEqual([10, 900, ...Array(98).fill(200)]);
  });

  it('measures a target afresh after an hour unused', async () => {
    const rig = createRig({ strategy: 'latency', models: ['a/m', 'b/m'] });
    await rig.measure({ a: 5000 });
    await rig.pass(HOUR - MINUTE);
    await rig.measure({ b: 1000 });
    expect(rig.order()).toBe('ba');
    await rig.pass(MINUTE);
    expect(rig.order()).toBe('ab');
  });

  it('stops leading with an unmeasured target that is always overtaken', async () => {
    const rig = createRig({ strategy: 'latency', models: ['a/m', 'b/m'], hedge_after_ms: 500 });
    rig.replies.a = { waitMs: Infinity };
    await rig.sendMany(3);
    expect(rig.order()).toBe('ba');
  });
});

describe.each(['latency', 'balanced', 'load-balanced'])('a slow target under %s', (strategy) => {
  /** Its whole window is slow, and the other's is fresh. */
  async function afterSlowSpell() {
    const rig = createRig({ strategy, models: ['a/m', 'b/m'] });
    for (let sample = 0; sample < 100; sample++) await rig.measure({ a: 5000 });
    await rig.measure({ b: 1000 });
    return rig;
  }

  it('is left alone for two minutes', async () => {
    expect(await (await afterSlowSpell()).sendMany(100)).toBe('b'.repeat(100));
  });

  it('wins its traffic back once it has recovered, and keeps it', async () => {
    const rig = await afterSlowSpell();
    rig.replies.a = { waitMs: 200 };
    await rig.pass(2 * MINUTE);
    expect(await rig.sendMany(9)).toBe('b'.repeat(9));
    expect(rig.explain().order[0].reason).toMatch(/^Not measured lately/);
    expect(rig.standing().serving).toBe('b');
    expect(await rig.sendMany(120)).toBe('a'.repeat(120));
  });

  it('gets one request in ten at most while it stays slow', async () => {
    const rig = await afterSlowSpell();
    let answerers = '';
    for (let sent = 0; sent < 20; sent++) {
      await rig.pass(3 * MINUTE);
      answerers += await rig.sendMany(1);
    }
    expect(answerers).toBe('bbbbbbbbba'.repeat(2));
  });
});

describe('auto_reorder_by_latency', () => {
  it.each([
    ['fallback', 'ccc'],
    ['round-robin', 'ccc'],
    ['simple', 'aaa'],
    ['rules', 'aaa'],
  ])('under %s gives %s', async (strategy, answerers) => {
    const rig = createRig({ strategy }, { auto_reorder_by_latency: true });
    await rig.measure({ a: 900, b: 500, c: 100 });
    expect(await rig.sendMany(3)).toBe(answerers);
  });
});

describe('the fallbacks', () => {
  async function withFlakyB(fallback) {
    const rig = createRig({ fallback });
    rig.replies.b = { status: 500 };
    await rig.send({ model: 'b/m' });
    rig.replies.b = {};
    rig.replies.a = { status: 500 };
    return rig;
  }

  it.each([
    ['sequential', 'bbbbb'],
    ['smart', 'ccccc'],
    ['none', '-----'],
  ])('%s', async (fallback, answerers) => {
    const rig = await withFlakyB(fallback);
    expect(await rig.sendMany(5)).toBe(answerers);
  });

  it('none still lets a strategy that spreads load choose among those that are up', async () => {
    const rig = createRig({ strategy: 'round-robin', fallback: 'none' });
    rig.holdOpen('a');
    rig.replies.c = { status: 500 };
    expect(await rig.sendMany(4)).toBe('b-b-');
  });
});
