import { expect, it } from 'vitest';
import { eventually, FakeClock, hangs, says, startChain } from '../support/harness.ts';

it('a hedged request whose providers are all full takes the first to have room', async () => {
  const providers = { a: { max_concurrent: 1 }, b: { ratelimit_max_rpm: 6 } };
  const clock = new FakeClock();
  const agent = { hedge_after_ms: 50_000 };
  const { proxy, a } = await startChain({ a: hangs, b: says('Hi') }, { providers, agent, clock });
  const blocker = proxy.chat({ model: 'a/m' }).catch(() => undefined);
  await eventually(() => expect(a.requests).toHaveLength(1));
  for (let sent = 0; sent < 6; sent++) await proxy.chat({ model: 'b/m' });

  const answer = proxy.chat();
  await eventually(() => expect(clock.pending).toContain(10_000));
  expect(clock.pending).not.toContain(50_000);
  await clock.advance(10_000);
  expect((await answer).headers.get('x-turnout-target')).toBe('b/m');
  await proxy.close(0);
  await blocker;
});
