import { describe, expect, it } from 'vitest';
import { BUSY, HANGS, STALLS, startRig, thinks, WELL } from './rig.ts';

describe('a target that is down', () => {
  it.each([
    ['never answers', { ...HANGS, holdsHeaders: true }, true],
    ['sends headers, then nothing', HANGS, true],
    ['sends only keep-alives', { ...HANGS, keepAliveMs: 1000 }, true],
    ['hangs on an unstreamed request', HANGS, false],
  ])('is left after 12 s when it %s', async (_name, reply, stream) => {
    const { ask, becomes, a } = startRig();
    becomes(reply);
    const record = await ask({ stream });
    expect([record.target, record.took, a.canaries]).toEqual(['b/m', 12, [5, 8.5]]);
    expect(record.attempts[0]).toMatchObject({
      outcome: 'timeout',
      canary: 'unanswered',
      reason: 'It was silent for 12 s, and a canary got no answer',
    });
  });

  it.each([
    [0.1, 11],
    [2, 12],
    [4, 24],
  ])('and usually starts in %f s is left after %i s', async (usual, left) => {
    const { ask, becomes } = startRig();
    becomes(thinks(usual));
    await ask();
    becomes(HANGS);
    expect((await ask()).took).toBe(left);
  });

  it('is left as soon after it has thought for long once', async () => {
    const { ask, becomes } = startRig();
    await ask();
    becomes(thinks(100), WELL);
    await ask();
    becomes(HANGS);
    expect((await ask()).took).toBe(11);
  });

  it('is left when it answers every canary with an error', async () => {
    const { ask, becomes, a } = startRig();
    becomes(HANGS, BUSY);
    expect([(await ask()).took, a.canaries.length]).toEqual([12, 4]);
  });

  it('ends an answer that had begun with a retryable error', async () => {
    const { ask, becomes, b } = startRig();
    becomes(STALLS, HANGS);
    expect(await ask()).toMatchObject({ status: 503, took: 23, attempts: [{ canary: 'unanswered' }] });
    expect(b.requests).toEqual([]);
  });

  it('is left unseen in the middle of an answer that is held whole', async () => {
    const { ask, becomes } = startRig({ agent: { delivery: 'whole' } });
    becomes(STALLS, HANGS);
    expect(await ask()).toMatchObject({ status: 200, target: 'b/m', took: 23 });
  });

  it('is down for every agent, but opens only the breaker of the one that met it', async () => {
    const { ask, becomes, a, engine } = startRig();
    becomes(HANGS);
    await ask({ model: 'other' });
    expect([(await ask()).took, a.requests.length]).toEqual([0, 1]);
    const states = ['build', 'other'].map(
      (name) => engine.health.of(engine.agentSet.agents.get(name).targets[0]).state,
    );
    expect(states).toEqual(['closed', 'open']);
  });

  it('is asked once for many silent requests, and all move on', async () => {
    const { run, send, clock, becomes, a } = startRig();
    becomes(HANGS);
    const records = await run(Promise.all([0, 1000, 9000].map((ms) => clock.pass(ms).then(() => send()))));
    expect([records.map(({ took }) => took), a.canaries]).toEqual([
      [12, 11, 3],
      [5, 8.5],
    ]);
  });

  it.each([4.5, 6, 10])(
    'is found out although the user cancels after %f s and resends',
    async (cancelAfter) => {
      const { ask, becomes } = startRig();
      becomes(HANGS);
      await ask({ cancelAfter });
      await ask({ cancelAfter });
      expect(await ask({ cancelAfter })).toMatchObject({ status: 200, target: 'b/m' });
    },
  );

  it('is found out after the client has left', async () => {
    const { ask, pass, becomes, health } = startRig();
    becomes(HANGS);
    await ask({ cancelAfter: 6 });
    await pass(6);
    expect(health()).toMatchObject({ state: 'open', available: false });
  });

  it('is waited for when no other could answer, and its answer clears it', async () => {
    const { ask, becomes, health } = startRig();
    becomes(thinks(40), HANGS);
    expect(await ask({ model: 'a/m' })).toMatchObject({ status: 200, took: 40 });
    expect(health().available).toBe(true);
  });
});

describe('a model that thinks in silence for 100 s', () => {
  const flaky = () => {
    let count = 0;
    return () => (count++ % 3 === 2 ? WELL : BUSY);
  };

  const unsteady = () => {
    let count = 0;
    return () => (count++ % 2 === 0 ? thinks(20) : WELL);
  };

  it.each([
    ['answers', WELL],
    ['refuses', { waitMs: 100, status: 400 }],
    ['rate-limits', { waitMs: 100, status: 429 }],
    ['fails two in three', flaky()],
    ['is very slow with every other of its', unsteady()],
  ])('is never left when it %s canaries', async (_name, canaryReply) => {
    const { ask, becomes, b, health } = startRig();
    becomes(thinks(100), canaryReply);
    expect(await ask()).toMatchObject({ target: 'a/m', took: 100, attempts: [{ canary: 'answered' }] });
    expect([b.requests, health().state]).toEqual([[], 'closed']);
  });

  it('is waited for when it also holds back its headers, unless the config sets a limit for those', async () => {
    for (const [governance, took] of [
      [{}, 100],
      [{ stream_connect_seconds: 30 }, 30],
    ]) {
      const { ask, becomes } = startRig({ governance });
      becomes({ ...thinks(100), holdsHeaders: true }, WELL);
      expect((await ask()).took).toBe(took);
    }
  });

  it('has the usual limit for its headers again once that wait was in vain', async () => {
    const { work, becomes } = startRig();
    becomes({ ...HANGS, holdsHeaders: true }, WELL);
    const waits = (await work(300)).map(({ took }) => took).filter((took) => took > 0);
    expect(waits).toEqual([120, 30]);
  });

  it('is asked ever more seldom', async () => {
    const { ask, becomes, a } = startRig();
    becomes(thinks(100), WELL);
    await ask({ stream: false });
    expect(a.canaries).toEqual([5, 21, 37, 56.5, 85.75]);
  });

  it('gets no canary while its other answers show that it is alive', async () => {
    const { send, run, clock, becomes, a } = startRig();
    becomes(thinks(100));
    const thinking = send();
    becomes(WELL);
    for (let second = 1; second < 100; second += 3) clock.after(second * 1000, () => void send());
    expect([(await run(thinking)).target, a.canaries]).toEqual(['a/m', []]);
  });

  it('is left when it goes down meanwhile', async () => {
    const { ask, clock, becomes } = startRig();
    becomes(HANGS, WELL);
    clock.after(10_000, () => becomes(HANGS));
    expect(await ask()).toMatchObject({ target: 'b/m', took: 28 });
  });

  it('still has the usual limits', async () => {
    const { ask, becomes } = startRig();
    becomes(HANGS, WELL);
    expect((await ask()).attempts[0]).toMatchObject({ duration_ms: 120_000, canary: 'answered' });
  });

  it('is given longer each time that its canary was answered too late', async () => {
    const { ask, pass, becomes } = startRig();
    becomes(thinks(100), thinks(10));
    expect((await ask()).target).toBe('b/m');
    await pass(5);
    expect(await ask()).toMatchObject({ target: 'a/m', took: 100 });
  });
});

describe('an answer that stalls behind keep-alives', () => {
  it.each([true, false])('ends after twice idle_seconds (canary: %s)', async (canary) => {
    const { ask, becomes, a } = startRig({ governance: { canary } });
    becomes({ ...STALLS, keepAliveMs: 5000 }, HANGS);
    const { took, attempts } = await ask();
    expect([took, attempts[0].reason, a.canaries]).toEqual([
      601,
      'Only keep-alives in 600 s (twice idle_seconds)',
      [],
    ]);
  });
});

describe('canary: false', () => {
  it.each([
    ['in the config', { agent: { canary: false } }, 120],
    ['in the preset of a local server', { provider: { preset: 'vllm' } }, 600],
    [
      'in the preset of a provider that bills by the request',
      { provider: { preset: 'perplexity', api_key: 'key' } },
      120,
    ],
  ])('%s leaves it to the time limits', async (_name, settings, took) => {
    const { ask, pass, becomes, a, health } = startRig(settings);
    becomes(HANGS);
    expect((await ask()).took).toBe(took);
    await pass(60);
    expect([a.canaries, health()]).toMatchObject([[], { state: 'half_open', available: true }]);
  });
});
