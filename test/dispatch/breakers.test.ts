import { describe, expect, it } from 'vitest';
import { eventually, FakeClock, fails, hangs, says, startChain } from '../support/harness.ts';

const TOUCHY = { failure_threshold: 1, max_retries: 0 };
const stateOfA = async (proxy) => (await proxy.breakers())['build:a:m'];

describe('a breaker', () => {
  it('rests for 1, 5, 25 and then 60 minutes', async () => {
    const clock = new FakeClock();
    const { proxy } = await startChain({ a: fails(500), b: says('From b') }, { clock, agent: TOUCHY });
    for (const minutes of [1, 5, 25, 60, 60]) {
      await proxy.chat();
      await clock.advance(minutes * 60_000 - 1);
      expect(await stateOfA(proxy)).toBe('open');
      await clock.advance(1);
      expect(await stateOfA(proxy)).toBe('half_open');
    }
  });

  it('admits three probes at once, and closes when all have succeeded', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: [fails(500), hangs], b: says('From b') },
      { clock, agent: TOUCHY },
    );
    await proxy.chat();
    await clock.advance(60_000);
    const probes = [proxy.chat(), proxy.chat(), proxy.chat()];
    await eventually(() => expect(a.requests).toHaveLength(4));
    expect((await proxy.chat()).text).toContain('From b');
    for (const received of a.requests.slice(1)) says('From a')(received);
    await Promise.all(probes);
    expect(await stateOfA(proxy)).toBe('closed');
  });

  it('belongs to one agent', async () => {
    const { proxy } = await startChain(
      { a: [fails(500), says('From a')], b: says('From b') },
      { agent: TOUCHY },
    );
    await proxy.chat();
    expect((await proxy.chat({ model: 'a/m' })).text).toContain('From a');
    expect(await proxy.breakers()).toMatchObject({ 'build:a:m': 'open', 'direct:a:m': 'closed' });
  });

  it('can be held open and reset, one or all', async () => {
    const { proxy } = await startChain({ a: says('From a'), b: says('From b') });
    await proxy.admin('POST', '/admin/breakers/open', { key: 'build:a:m' });
    expect((await proxy.chat()).text).toContain('From b');
    await proxy.admin('POST', '/admin/breakers/open');
    await proxy.admin('POST', '/admin/breakers/reset', { key: 'build:a:m' });
    expect(await proxy.breakers()).toEqual({ 'build:a:m': 'closed', 'build:b:m': 'force_open' });
    expect((await proxy.admin('POST', '/admin/breakers/reset', { key: 'build:x:m' })).status).toBe(404);
    expect((await proxy.admin('POST', '/admin/breakers/reset', { kye: 'build:a:m' })).status).toBe(400);
    await proxy.admin('POST', '/admin/breakers/reset');
    expect((await proxy.breakers())['build:b:m']).toBe('closed');
  });
});

describe('when every target is open', () => {
  it('one request probes while the others wait for its first token', async () => {
    const { proxy, a } = await startChain({ a: [fails(500), hangs, says('From a')] }, { agent: TOUCHY });
    await proxy.chat();
    const answers = [proxy.chat(), proxy.chat(), proxy.chat()];
    await eventually(() => expect(proxy.app.inFlight.requests).toBe(3));
    await eventually(() => expect(a.requests).toHaveLength(2));
    says('From a')(a.requests[1]);
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(await stateOfA(proxy)).toBe('closed');
  });

  it('a failed probe does not lengthen the cooldown', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: fails(500) }, { clock, agent: TOUCHY });
    for (let count = 0; count < 3; count++) expect((await proxy.chat()).status).toBe(503);
    await clock.advance(60_000);
    expect([await stateOfA(proxy), a.requests.length]).toEqual(['half_open', 3]);
  });

  it('"fail" sends nothing, and says when to come back', async () => {
    const options = { clock: new FakeClock(), agent: TOUCHY, governance: { when_all_open: 'fail' } };
    const { proxy, a } = await startChain({ a: fails(500) }, options);
    await proxy.chat();
    const { status, headers } = await proxy.chat();
    expect([status, headers.get('retry-after'), a.requests.length]).toEqual([503, '60', 1]);
  });
});
