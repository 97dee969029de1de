import { describe, expect, it } from 'vitest';
import {
  chatStream,
  chatWhole,
  expectAnswers,
  messagesStream,
  messagesWhole,
  othersThan,
  responsesStream,
} from '../../support/answer-bodies.ts';
import { says, startChain } from '../../support/harness.ts';
import { shared } from '../../support/lifetime.ts';
import { type Replayed, sendsBytes, startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);
const HALF = [{ type: 'text', text: '{"half":' }];

function startBehind(replayed: Replayed) {
  const options = {
    providers: { first: { protocol: replayed.protocol } },
    governance: { failure_threshold: 99 },
  };
  return startChain({ first: sendsBytes(replayed), second: says('Second') }, options);
}

describe('the next target answers after', () => {
  it.each([
    [
      'a malformed call that was filtered out',
      chatStream([], 'function_call_filter: MALFORMED_FUNCTION_CALL'),
    ],
    ['an unexpected call', chatWhole({ content: null }, 'UNEXPECTED_TOOL_CALL')],
    ['no content and an ending that nobody knows', chatStream([], 'OTHER')],
    ['a whole answer that ends in a failure', chatWhole({ content: 'Ha' }, 'upstream_timeout')],
    ['an empty stop with no usage', chatStream([''], 'stop', null)],
    ['an empty whole answer with counts of zero', chatWhole({ content: '' }, 'stop', { prompt_tokens: 0 })],
    ['an ending for calls, with none', chatStream([], 'tool_calls')],
    ['a Messages ending for calls, with none', messagesWhole([], 'tool_use')],
    ['an empty response', responsesStream([], { usage: null })],
    ['an empty line from Ollama', { protocol: 'ollama', body: '{"message":{"content":""},"done":true}\n' }],
  ])('%s', async (_title, replayed) => {
    const { proxy } = await startBehind(replayed);
    for (const client of ['openai-chat', 'anthropic'] as const) {
      for (const stream of [true, false]) expect((await proxy.ask(client, { stream })).text).toBe('Second');
    }
  });

  it("a gateway's clean stop whose original reason is a failure", async () => {
    const choices = [{ message: {}, finish_reason: 'stop', native_finish_reason: 'MALFORMED_FUNCTION_CALL' }];
    const body = JSON.stringify({ choices, usage: { prompt_tokens: 9 } });
    const { proxy } = await startBehind({ protocol: 'openai-chat', body });
    expect((await proxy.ask('openai-chat')).text).toBe('Second');
  });
});

describe('an empty answer is sound', () => {
  it("after a tool's result", () => {
    const messages = [
      { role: 'user', content: 'Hi' },
      { role: 'assistant', content: [{ type: 'tool_use', id: 'a', name: 'f', input: {} }] },
      { role: 'user', content: [{ type: 'tool_result', tool_use_id: 'a', content: 'Done' }] },
    ];
    const expected = { text: '', finish: 'stop' };
    return expectAnswers(replay(), ['anthropic'], chatStream([], 'stop', null), expected, {
      body: { messages },
    });
  });

  it('when its tokens were counted', () =>
    expectAnswers(replay(), ['anthropic', 'openai-chat'], chatStream([]), { text: '', finish: 'stop' }));

  it('when a filter stopped it, in whatever words', () =>
    expectAnswers(replay(), ['openai-chat'], chatStream([], 'PROHIBITED_CONTENT', null), {
      finish: 'content_filter',
    }));
});

describe.each(['schema_enforcement_failed', 'something_new'])("Anthropic's stop reason %s", (reason) => {
  it('is a failed answer across protocols', async () => {
    const { proxy } = await startBehind(messagesWhole(HALF, reason));
    for (const client of othersThan('anthropic')) expect((await proxy.ask(client)).text).toBe('Second');
  });

  it('breaks a stream that has begun', async () => {
    const replayed = messagesStream(HALF[0], [], reason);
    await expect(replay().ask('openai-chat', { ...replayed, sizes: [50] })).rejects.toThrow(reason);
  });

  it("goes to Anthropic's own clients as it is", async () => {
    const { body } = await replay().post('anthropic', messagesWhole(HALF, reason), { stream: false });
    expect(body.stop_reason).toBe(reason);
  });
});
