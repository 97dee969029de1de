import { describe, expect, it } from 'vitest';
import { configSchema } from '../../../src/config/schema/config.ts';
import { BUSY, HANGS, startRig, thinks, WELL } from './rig.ts';

const TOUCHY = { failure_threshold: 1, max_retries: 0 };
const SLOW_504 = { waitMs: 10_000, status: 504 };

describe('a target that is out', () => {
  it.each([
    ['hangs', HANGS],
    ['fails slowly', SLOW_504],
  ])('and %s costs no further request any time, past every cooldown', async (_name, reply) => {
    const { work, becomes, a } = startRig();
    becomes(reply);
    const [, ...later] = await work(3600);
    expect([Math.max(...later.map(({ took }) => took)), a.requests.length]).toEqual([0, 1]);
    expect(a.canaries.length).toBeLessThanOrEqual(122);
  });

  it.each([
    ['hung', HANGS],
    ['failed', BUSY],
    ['failed slowly', SLOW_504],
  ])('and %s for 7 minutes is in use again within a minute', async (_name, reply) => {
    const { work, becomes, health } = startRig();
    becomes(reply);
    await work(420);
    becomes(WELL);
    const [first, second] = (await work(55)).filter(({ target }) => target === 'a/m');
    expect(first).toMatchObject({
      attempts: [{ brought_back: true }],
      reason: expect.stringContaining('canary'),
    });
    expect(second.attempts[0].brought_back).toBeUndefined();
    await work(30);
    expect(health().state).toBe('closed');
  });

  it('is not probed by a request after an idle hour, but asked at once', async () => {
    const { ask, pass, becomes } = startRig();
    becomes(HANGS, WELL);
    await ask();
    becomes(HANGS);
    await pass(3600);
    becomes(WELL);
    expect((await ask()).target).toBe('b/m');
    await pass(1);
    expect((await ask()).target).toBe('a/m');
  });

  it('is asked by the end of a short cooldown', async () => {
    const { ask, pass, becomes } = startRig({ governance: { first_token_seconds: 1, cooldown_seconds: 2 } });
    becomes(HANGS);
    await ask();
    becomes(thinks(0.1));
    await pass(2.2);
    expect((await ask()).target).toBe('a/m');
  });

  it.each(['probe', 'fail'])(
    'is still tried by a request with nowhere else to go (%s)',
    async (when_all_open) => {
      const { ask, becomes } = startRig({ governance: { when_all_open } });
      becomes(HANGS);
      await ask();
      becomes(WELL);
      expect((await ask({ model: 'a/m' })).status).toBe(200);
    },
  );

  it("comes back on another agent's answer, with no canary", async () => {
    const { ask, work, becomes, a, health } = startRig({ governance: TOUCHY });
    becomes(BUSY);
    await ask();
    becomes(WELL);
    await work(35, { model: 'other' });
    expect([health().available, a.canaries]).toEqual([true, []]);
    expect((await ask()).attempts[0].brought_back).toBeUndefined();
  });

  it('comes back by its cooldown when it fails only canaries', async () => {
    const { ask, work, becomes } = startRig();
    becomes(HANGS, BUSY);
    await ask();
    becomes(WELL, BUSY);
    expect((await work(70)).at(-1).target).toBe('a/m');
  });

  it('is free again after a reset', async () => {
    const { ask, becomes, engine, target, health } = startRig();
    becomes(HANGS);
    await ask();
    engine.health.reset(target);
    expect(health().available).toBe(true);
  });
});

describe('an outage that spares tiny requests', () => {
  it.each([
    ['hangs', HANGS],
    ['fails', BUSY],
  ])('and %s draws few more requests than with no canaries', async (_name, reply) => {
    const counts = [];
    for (const canary of [false, true]) {
      const { work, becomes, a } = startRig({ governance: { ...TOUCHY, canary } });
      becomes(reply, WELL);
      await work(3600);
      counts.push(a.requests.length);
    }
    expect(counts[1]).toBeLessThanOrEqual(counts[0] + 3);
  });

  it('never makes a cooldown longer', async () => {
    const { ask, pass, becomes, a, health } = startRig({ governance: TOUCHY });
    becomes(BUSY, WELL);
    await ask();
    const { retryAt } = health();
    await pass(35);
    await ask();
    expect([a.requests.length, health().retryAt]).toEqual([2, retryAt]);
  });
});

describe('no canary is sent', () => {
  it('by a proxy that has been idle for two minutes', async () => {
    const { ask, pass, becomes, a } = startRig();
    becomes(HANGS);
    await ask();
    await pass(24 * 3600);
    expect(a.canaries).toEqual([5, 8.5, 42, 72, 102, 132]);
  });

  it('while all is well', async () => {
    const { work, a } = startRig();
    await work(600);
    expect(a.canaries).toEqual([]);
  });

  it.each([429, 503])("inside the Retry-After of a request's %i", async (status) => {
    const { ask, work, becomes, a } = startRig({ governance: { ...TOUCHY, cooldown_seconds: 900 } });
    becomes({ waitMs: 100, status, retryAfterSeconds: 300 });
    await ask();
    await work(290);
    expect(a.canaries).toEqual([]);
  });

  it.each([429, 503])("inside the Retry-After of a canary's own %i", async (status) => {
    const { work, becomes, a } = startRig();
    becomes(HANGS, { waitMs: 100, status, retryAfterSeconds: 300 });
    await work(290);
    expect(a.canaries).toEqual([5]);
  });

  it('inside a spent quota', async () => {
    const { work, becomes, a } = startRig();
    becomes(thinks(100), { waitMs: 100, status: 402 });
    await work(600);
    expect(a.canaries).toEqual([5]);
  });

  it('past a budget, which its own cost counts towards', async () => {
    const { ask, becomes, a } = startRig({ provider: { daily_budget_usd: 0.02 } });
    becomes(thinks(100), WELL);
    expect([(await ask()).target, a.canaries]).toEqual(['a/m', [5, 21]]);
  });

  it.each([
    [{ max_concurrent: 1 }, 0],
    [{ ratelimit_max_rpm: 1 }, 1],
  ])('past a limit of %j, and then the model is waited for', async (provider, canaries) => {
    const { ask, becomes, a } = startRig({ provider });
    becomes(thinks(100), WELL);
    expect([(await ask()).target, a.canaries.length]).toEqual(['a/m', canaries]);
  });

  it('to a target that the user has paused', async () => {
    const { ask, work, becomes, a, engine, target } = startRig();
    becomes(HANGS);
    await ask();
    engine.health.holdOpen(target);
    await work(600);
    expect(a.canaries).toEqual([5, 8.5]);
  });

  it('once the config has turned them off', async () => {
    const { ask, work, becomes, a, engine, config } = startRig();
    becomes(HANGS);
    await ask();
    engine.reconfigure(configSchema.parse({ ...config, governance: { canary: false } }));
    await work(600);
    expect(a.canaries).toEqual([5, 8.5]);
  });
});

it('a canary counts in cost, but is no request and no latency sample', async () => {
  const { ask, becomes, engine, clock } = startRig();
  becomes(thinks(10), WELL);
  await ask();
  const { counters, latency } = engine.statistics.targets.get('a/m');
  expect(counters).toMatchObject({ requests: 1, errors: 0, costUsd: 0.03 });
  expect(latency.current(clock.now())).toHaveLength(1);
  expect([...engine.health.spend.rows.values()]).toMatchObject([{ requests: 1, cost_usd: 0.03 }]);
  expect(engine.requests.newestFirst()).toHaveLength(1);
});
