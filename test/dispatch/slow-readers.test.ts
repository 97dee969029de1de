import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { startRouter } from '../library/support.ts';
import {
  CLIENT_KEY,
  chunk,
  HELLO,
  type Reply,
  STREAM_END,
  startChain,
  startsStream,
} from '../support/harness.ts';

const PIECE = '~'.repeat(5000);
/** Far more than the kernel's buffers hold, and less than any limit on an answer. */
const FRAMES = 1200;
const FRAME = chunk({ content: PIECE }, null, { padding: ' '.repeat(45_000) });

function pouring() {
  const flow = { sent: 0, isDone: false };
  const pours: Reply = async (received) => {
    startsStream()(received);
    for (; flow.sent < FRAMES && !flow.isDone; flow.sent++) {
      if (!received.response.write(FRAME)) await once(received.response, 'drain');
    }
    received.response.end(STREAM_END);
  };
  /** All share this event loop, so whatever could read on does so while another exchange runs. */
  async function untilStill(origin: string) {
    for (let seen = -1; seen !== flow.sent; ) {
      seen = flow.sent;
      for (let turn = 0; turn < 20; turn++) await (await fetch(origin)).text();
    }
    flow.isDone = true;
  }
  return { flow, pours, untilStill };
}

describe('a reader that stops holds the provider back, and loses nothing', () => {
  it('on a raw route', async () => {
    const { flow, pours, untilStill } = pouring();
    const { proxy, a } = await startChain({ a: pours }, { providers: { a: { passthrough: true } } });
    const headers = { authorization: `Bearer ${CLIENT_KEY}` };
    const sent = request(`${proxy.url}/proxy/a/anything`, { method: 'POST', headers, agent: false }).end();
    const [response] = await once(sent, 'response');
    await untilStill(a.origin);
    expect(flow.sent).toBeLessThan(FRAMES);
    expect((await text(response)).length).toBe(flow.sent * FRAME.length + STREAM_END.length);
  });

  it("in the library's stream", async () => {
    const { flow, pours, untilStill } = pouring();
    const { chat, a } = await startRouter({ a: pours });
    let length = 0;
    for await (const event of chat.stream(HELLO)) {
      if (length === 0) await untilStill(a.origin);
      if (event.type === 'text') length += event.text.length;
    }
    expect(flow.sent).toBeLessThan(FRAMES);
    expect(length).toBe(flow.sent * PIECE.length);
  });
});
