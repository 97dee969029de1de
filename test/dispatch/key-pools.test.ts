import { describe, expect, it } from 'vitest';
import { eventually, FakeClock, fails, says, startChain } from '../support/harness.ts';

const POOL = { a: { api_key: ['sk-first-key', 'sk-second-key'] } };
const limitedFor = (seconds: number) => fails(429, 'Slow down', { 'retry-after': String(seconds) });

describe.each([
  ['refused', fails(401)],
  ['out of credit', fails(429, { code: 'insufficient_quota' })],
  ['limited with no stated end', fails(429)],
])('a pool whose first key is rate limited and whose second is %s', (_, second) => {
  it('waits out a short limit, and answers with the first', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: [limitedFor(7), second, says('Hi')] },
      { providers: POOL, clock },
    );
    const answer = proxy.chat();
    await eventually(() => expect(clock.pending).toContain(7000));
    await clock.advance(7000);
    expect((await answer).status).toBe(200);
    expect(a.requests.map(({ headers }) => headers.authorization)).toEqual([
      'Bearer sk-first-key',
      'Bearer sk-second-key',
      'Bearer sk-first-key',
    ]);
  });

  it('tells the client to retry when a long limit ends, each time that it asks', async () => {
    const options = { providers: POOL, clock: new FakeClock() };
    const { proxy } = await startChain({ a: [limitedFor(40), second] }, options);
    for (const { status, headers } of [await proxy.chat(), await proxy.chat()]) {
      expect([status, headers.get('retry-after')]).toEqual([429, '40']);
    }
  });
});
