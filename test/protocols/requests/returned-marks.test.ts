import { describe, expect, it } from 'vitest';
import { chatStream, othersThan, responsesStream } from '../../support/answer-bodies.ts';
import { startDialogue } from '../../support/clients/index.ts';
import { CLIENT_KEY, startChain } from '../../support/harness.ts';
import { type Replayed, sendsBytes } from '../../support/replay.ts';

/** One turn with a call at the issuer. Its result then goes to the issuer, and to another provider. */
async function nextRequests(client, replayed: Replayed) {
  const reply = sendsBytes(replayed);
  const settings = { protocol: replayed.protocol };
  const { proxy, issuer, other } = await startChain(
    { issuer: reply, other: reply },
    { providers: { issuer: settings, other: settings } },
  );
  const dialogue = startDialogue(client, {
    url: proxy.url,
    key: CLIENT_KEY,
    model: 'issuer/m',
    stream: true,
    question: 'Go',
  });
  const first = await dialogue.ask();
  await dialogue.answerCalls('Done').ask();
  await dialogue.answerCalls('Done').ask({ model: 'other/m' });
  return { first, issuer: issuer.requests[1], other: other.requests[0] };
}

describe("the phase of OpenAI's message", () => {
  const items = [
    { type: 'message', phase: 'commentary', content: [{ type: 'output_text', text: 'I will look.' }] },
    { type: 'function_call', call_id: 'a', name: 'f', arguments: '{}' },
  ];
  const replayed = responsesStream(items.map((item) => ({ type: 'response.output_item.done', item })));

  it.each(othersThan('openai-responses'))(
    'returns to its issuer alone, from a client of %s',
    async (client) => {
      const { issuer, other } = await nextRequests(client, replayed);
      expect(issuer.body.input[1]).toMatchObject({ content: 'I will look.', phase: 'commentary' });
      expect(other.raw).not.toContain('phase');
    },
  );
});

describe.each([
  ['before', (opaque, call) => [opaque, call]],
  ['after', (opaque, call) => [call, opaque]],
])("Copilot's reasoning, signed %s the call,", (_title, order) => {
  const call = { tool_calls: [{ index: 0, id: 'a', function: { name: 'f', arguments: '{}' } }] };
  const replayed = chatStream([
    { reasoning_text: 'Hm' },
    'Looking',
    ...order({ reasoning_opaque: 'OPAQUE' }, call),
  ]);

  it.each(othersThan('openai-chat'))(
    'is read, and returns to its issuer alone, from a client of %s',
    async (client) => {
      const { first, issuer, other } = await nextRequests(client, replayed);
      expect(first.reasoning).toBe('Hm');
      expect(issuer.body.messages[1]).toMatchObject({ reasoning_opaque: 'OPAQUE' });
      expect(other.raw).not.toContain('OPAQUE');
    },
  );
});
