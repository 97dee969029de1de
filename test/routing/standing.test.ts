import { describe, expect, it } from 'vitest';
import { createRig, target } from './rig';

const weights = [target('a', { weight: 1 }), target('b', { weight: 5 }), target('c', { weight: 0 })];
const rules = [{ when: { has_images: true }, use: 'c/m' }];

describe("an agent's standing", () => {
  it.each([
    [{}, '', 'abc ok a'],
    [{}, 'b', 'acb ok a'],
    [{}, 'a', 'bca fallback b'],
    [{}, 'abc', 'abc down undefined'],
    [{ fallback: 'none' }, 'a', 'abc down undefined'],
    [{ strategy: 'simple' }, 'b', 'abc ok a'],
    [{ strategy: 'simple' }, 'a', 'abc down undefined'],
    [{ strategy: 'round-robin' }, 'c', 'abc fallback a'],
    [{ strategy: 'weighted', models: weights }, 'c', 'bac ok b'],
    [{ strategy: 'weighted', models: weights }, 'b', 'acb fallback a'],
    [{ strategy: 'rules', rules }, 'b', 'acb ok a'],
    [{ strategy: 'rules', rules }, 'c', 'abc fallback a'],
    [{ strategy: 'load-balanced' }, '', 'cba ok c'],
    [{ strategy: 'latency' }, 'a', 'cba ok c'],
    [{ strategy: 'latency' }, 'c', 'bac fallback b'],
    [{ strategy: 'balanced' }, 'c', 'bac fallback b'],
    [{ strategy: 'llm', router_model: 'router/m' }, '', 'abc ok a'],
  ])('of %j with "%s" out is %s', async (agent, out, expected) => {
    const rig = createRig(agent);
    await rig.measure({ a: 900, b: 500, c: 100 });
    for (const provider of out) rig.holdOpen(provider);
    const { order, condition, serving } = rig.standing();
    expect(`${order} ${condition} ${serving}`).toBe(expected);
    expect(rig.received).toHaveLength(3);
  });

  it('shows whose turn is next, and looking does not take it', async () => {
    const rig = createRig({ strategy: 'round-robin' });
    await rig.send();
    expect([rig.standing().order, rig.order(), rig.order(), rig.standing().order]).toEqual(
      Array(4).fill('bca'),
    );
    expect((await rig.send()).by).toBe('b');
  });
});

describe('the request log', () => {
  it('says so when the answer came from a last resort', async () => {
    const rig = createRig({ models: ['a/m'], failure_threshold: 1 });
    rig.replies.a = { status: 500 };
    await rig.send();
    rig.replies.a = {};
    expect((await rig.send()).record.reason).toMatch(/^Tried though it was out \(The provider failed/);
  });

  it('has each skip and each attempt, with its reason and its place in time', async () => {
    const rig = createRig({}, { max_retries: 1, retry_base_ms: 0 });
    rig.holdOpen('a');
    rig.replies.b = { status: 500 };
    const { record } = await rig.send();
    expect(record.skipped).toEqual([{ target: 'a/m', reason: 'Held open by you', start_ms: 0 }]);
    expect(record.attempts).toMatchObject([
      { target: 'b/m', outcome: 'outage', status: 500, start_ms: 0, duration_ms: 100 },
      { target: 'b/m', outcome: 'outage', start_ms: 100 },
      { target: 'c/m', outcome: 'success', start_ms: 200 },
    ]);
    expect(record.reason).toMatch(
      /^As listed\. Passed over: b\/m \(The provider failed.*a\/m \(Held open by you\)$/,
    );
  });
});
