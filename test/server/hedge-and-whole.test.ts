import { describe, expect, it } from 'vitest';
import { chunk, eventually, FakeClock, hangs, says, startChain, startsStream } from '../support/harness.ts';

describe('through the server', () => {
  it("a hedge answers from the second target and closes the loser's connection", async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain(
      { a: hangs, b: says('Quick') },
      { clock, agent: { hedge_after_ms: 500 } },
    );
    const answer = proxy.chat({ stream: true });
    await eventually(() => expect(a.requests).toHaveLength(1));
    await clock.advance(500);
    const { headers, text } = await answer;
    expect(text).toContain('Quick');
    expect([headers.get('x-turnout-target'), headers.get('x-turnout-attempts')]).toEqual(['b/m', '2']);
    await eventually(() => expect(a.requests[0].wasAbandoned).toBe(true));
  });

  it('a held answer that is cut short is replaced unseen, and still comes as a stream', async () => {
    const isCut = (received) => {
      startsStream(chunk({ role: 'assistant', content: 'Half' }))(received);
      received.response.end();
    };
    const { proxy } = await startChain({ a: isCut, b: says('Whole') }, { agent: { delivery: 'whole' } });
    const { text, headers } = await proxy.chat({ stream: true });
    expect(headers.get('content-type')).toMatch(/event-stream/);
    expect(text).toMatch(/Whole.*\[DONE\]/s);
    expect(text).not.toContain('Half');
  });
});
