import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { startServe } from '../support/cli.ts';
import {
  CLIENT_KEY,
  chunk,
  HELLO,
  type Reply,
  replies,
  STREAM_END,
  says,
  startProvider,
  startsStream,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';
import { CHAT_ROUTES } from '../support/replay.ts';
import { eventFrame } from '../support/strict/answers/frames.ts';

const WIDE = '漢'.repeat(2000);
const fragment = (fields: object) => chunk({ tool_calls: [{ index: 0, function: fields }] });
const CALL = fragment({ name: 'f', arguments: '{"p":"' });

function pours(opening: string, frame: string, count = Number.POSITIVE_INFINITY): Reply {
  return async (received) => {
    const { response } = received;
    startsStream(opening)(received);
    const closed = once(response, 'close');
    for (let sent = 0; sent < count && !response.destroyed; sent++) {
      if (!response.write(frame)) await Promise.race([once(response, 'drain'), closed]);
    }
    response.end(STREAM_END);
  };
}

async function startSmall(protocol: string, reply: Reply) {
  const provider = await startProvider(reply, says('Alive'));
  const home = temporaryHome();
  const providers = { a: { protocol, base_url: provider.baseUrl }, b: { base_url: provider.baseUrl } };
  writeConfig(home, { providers, governance: { max_retries: 0, canary: false } });
  const proxy = await startServe(home, undefined, { NODE_OPTIONS: '--max-old-space-size=256' });
  /** The end of the answer, without keeping the rest. */
  async function tailOf(client: string, stream = true) {
    const body = { model: 'a/m', stream, [client === 'openai-responses' ? 'input' : 'messages']: HELLO };
    const headers = { authorization: `Bearer ${CLIENT_KEY}` };
    const response = await fetch(proxy.url + CHAT_ROUTES[client], {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    });
    let tail = Buffer.alloc(0);
    for await (const piece of response.body) tail = Buffer.concat([tail, piece]).subarray(-2000);
    return tail.toString();
  }
  return { proxy, tailOf };
}

describe('under a 256 MB heap', { timeout: 180_000 }, () => {
  const item = { type: 'response.output_item.added', item: { type: 'x', junk: Array(100_000).fill({}) } };

  it.each([
    ['a tool call', 'openai-chat', 'anthropic', pours(CALL, fragment({ arguments: WIDE }))],
    ['a tool call, like to like', 'openai-chat', 'openai-chat', pours(CALL, fragment({ arguments: WIDE }))],
    [
      'a call with no name',
      'openai-chat',
      'anthropic',
      pours(chunk({ content: 'Hi' }), fragment({ arguments: 'x'.repeat(9000) })),
    ],
    ['text to a Responses client', 'openai-chat', 'openai-responses', pours('', chunk({ content: WIDE }))],
    [
      'reasoning in small pieces',
      'openai-chat',
      'openai-chat',
      pours('', chunk({ reasoning_content: 'a few more words ' }).repeat(500)),
    ],
    ['items of a response', 'openai-responses', 'anthropic', pours('', eventFrame(item))],
  ])(
    'endless output fails at a stated limit, and the proxy lives: %s',
    async (_title, protocol, client, reply) => {
      const { proxy, tailOf } = await startSmall(protocol, reply);
      expect(await tailOf(client)).toMatch(/server\.max_(output_characters|answer_bytes)/);
      expect((await proxy.chat({ model: 'b/m' })).text).toContain('Alive');
    },
  );

  it('the longest answer that the limit allows reaches a Responses client', async () => {
    const { tailOf } = await startSmall('openai-chat', pours('', chunk({ content: WIDE }), 3950));
    expect(await tailOf('openai-responses')).toContain('"total_tokens":18');
  });

  it.each([
    ['plain text', 'x', 63],
    ['text with one wide character, which doubles it in memory', '漢', 63],
    ['the most of such text that is taken', '漢', 31],
  ])(
    'a whole answer near max_answer_bytes, which needs repair, ends nothing: %s',
    async (_title, first, size) => {
      const choices = [{ message: { content: first + 'x'.repeat(size * 2 ** 20) } }];
      const { proxy, tailOf } = await startSmall('openai-chat', replies(200, { choices }));
      expect(await tailOf('openai-chat', false)).toMatch(/finish_reason|server\.max_answer_bytes/);
      expect((await proxy.chat({ model: 'b/m' })).text).toContain('Alive');
    },
  );
});
