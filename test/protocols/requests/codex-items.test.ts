import OpenAI from 'openai';
import { describe, expect, it } from 'vitest';
import { chatStream, responsesStream } from '../../support/answer-bodies.ts';
import { CLIENT_KEY, fails, replies, says, startChain } from '../../support/harness.ts';
import { sendsBytes } from '../../support/replay.ts';

const QUESTION = { role: 'user', content: 'Fix the build' };
const RESPONSES = { protocol: 'openai-responses' };
const responds = (delta: string) =>
  sendsBytes(responsesStream([{ type: 'response.output_text.delta', delta }]));
const CIPHERTEXT = `gAAAAAB${'x'.repeat(80)}==`;

function agentMessage(payload: string) {
  const content = [
    { type: 'input_text', text: 'Payload:' },
    { type: 'encrypted_content', encrypted_content: payload },
  ];
  return { type: 'agent_message', id: 'amsg_1', author: '/root', recipient: '/root/a', content };
}

/** The body that one target is sent for this input. */
async function sentFor(input: object[], settings?: object, body = {}) {
  const reply = settings ? responds('Hi') : says('Hi');
  const { proxy, a } = await startChain({ a: reply }, { providers: { a: settings ?? {} } });
  expect((await proxy.ask('openai-responses', { body: { input, ...body } })).text).toBe('Hi');
  const [record] = (await proxy.admin('GET', '/admin/requests')).body.requests;
  return { ...a.requests[0].body, dropped: record.attempts[0].dropped };
}

describe('a message from another agent', () => {
  it('is a user message at a chat target', async () => {
    const { messages } = await sentFor([agentMessage('List the files')]);
    expect(messages).toEqual([{ role: 'user', content: 'Payload:\n\nList the files' }]);
  });

  it('is one at a Responses target too, unless OpenAI encrypted it', async () => {
    const { input } = await sentFor([agentMessage('List the files'), agentMessage(CIPHERTEXT)], RESPONSES);
    expect(input).toEqual([
      { type: 'message', role: 'user', content: 'Payload:\n\nList the files' },
      agentMessage(CIPHERTEXT),
    ]);
  });

  it("says so where it can't be decrypted", async () => {
    const { messages } = await sentFor([agentMessage(CIPHERTEXT)]);
    expect(messages[0].content).toMatch(/^Payload:\n\n\(Another provider encrypted/);
  });
});

describe('an update of the configuration', () => {
  const update = (effort: string) => ({ type: 'configuration_update', reasoning: { effort } });
  const input = [update('medium'), QUESTION, update('high')];
  const body = { reasoning: { effort: 'low' } };

  it('sets the effort at a chat target', async () => {
    expect(await sentFor(input, undefined, body)).toMatchObject({
      messages: [QUESTION],
      reasoning_effort: 'high',
    });
  });

  it('goes to OpenAI as it is, and as a setting to a server that lacks such items', async () => {
    expect(await sentFor(input, RESPONSES, body)).toMatchObject({ input, ...body });
    const plain = await sentFor(input, { ...RESPONSES, preset: 'lmstudio' }, body);
    expect(plain).toMatchObject({ input: [QUESTION], reasoning: { effort: 'high' } });
  });
});

describe('items of kinds that Turnout has never seen', () => {
  const input = [
    QUESTION,
    { type: 'teleport_call', id: 'tc_1', call_id: 'a', action: { to: 'Mars' }, status: 'completed' },
    {
      type: 'teleport_call_output',
      call_id: 'a',
      output: { said: 'Arrived', image: 'data:image/png;base64,AAAA' },
    },
    { type: 'future_marker', id: 'fm_1' },
    { type: 'future_note', content: [{ type: 'input_text', text: 'Mind the dust' }] },
  ];

  it('cross as what they say, and the log names those that say nothing', async () => {
    const { messages, dropped } = await sentFor(input);
    expect(messages.map(({ role, content }) => `${role}: ${content}`).join('\n')).toMatch(
      /^user: Fix the build\nassistant: \[teleport_call].*Mars.*\nuser: \[teleport_call_output].*Arrived.*left out.*Mind the dust$/s,
    );
    expect(dropped).toContain('an item of type future_marker');
  });

  it('go to a Responses target as they are', async () => {
    expect((await sentFor(input, RESPONSES)).input).toEqual(input);
  });

  it('never part a call from its result', async () => {
    const call = { type: 'function_call', call_id: 'a', name: 'f', arguments: '{}' };
    const result = { type: 'function_call_output', call_id: 'a', output: 'Done' };
    const { messages } = await sentFor([
      QUESTION,
      call,
      { type: 'future_marker' },
      agentMessage('Hurry'),
      result,
    ]);
    expect(messages.map(({ role }) => role)).toEqual(['user', 'assistant', 'tool', 'user']);
  });
});

describe('compaction', () => {
  const SUMMARY = 'The build needs a flag: é';
  const TRIGGERED = {
    input: [QUESTION, { type: 'compaction_trigger' }],
    tools: [{ type: 'function', name: 'f' }],
  };
  const compact = (url: string) =>
    new OpenAI({ baseURL: `${url}/v1`, apiKey: CLIENT_KEY, maxRetries: 0 }).responses.compact({
      model: 'auto',
      input: [QUESTION, { role: 'assistant', content: 'On it' }],
    });

  it.each([true, false])(
    'at a chat target gives one item that reads back as the summary, stream: %s',
    async (stream) => {
      const summarises = sendsBytes(
        chatStream([{ reasoning_content: 'Hm' }, SUMMARY.slice(0, 4), SUMMARY.slice(4)]),
      );
      const { proxy, a } = await startChain({ a: summarises });
      const { output } = (await proxy.ask('openai-responses', { body: TRIGGERED, stream })).native;
      expect(output).toMatchObject([{ type: 'compaction' }]);
      expect(a.requests[0].body.tool_choice).toBe('none');
      expect(a.requests[0].body.messages.at(-1).content).toContain('Write a summary');

      const later = [...output, QUESTION];
      expect((await sentFor(later)).messages[0].content).toContain(SUMMARY);
      expect((await sentFor(later, RESPONSES)).input[0]).toMatchObject({
        content: expect.stringContaining(SUMMARY),
      });
    },
  );

  it.each([
    ['is cut off', chatStream(['The bu'], 'length')],
    ['is empty', chatStream([{ reasoning_content: 'Hm' }])],
  ])('goes to the next target when the summary %s', async (_title, replayed) => {
    const { proxy } = await startChain({ a: sendsBytes({ ...replayed, sizes: [150] }), b: says(SUMMARY) });
    const { output } = (await proxy.ask('openai-responses', { body: TRIGGERED, stream: true })).native;
    expect((await sentFor([...output, QUESTION])).messages[0].content).toContain(SUMMARY);
  });

  it("by OpenAI becomes a note at a target that can't read it", async () => {
    const { messages } = await sentFor([{ type: 'compaction', encrypted_content: CIPHERTEXT }, QUESTION]);
    expect(messages[0].content).toContain('compacted by another provider');
  });

  it('by its own route is forwarded to a target that has it', async () => {
    const compacted = {
      object: 'response.compaction',
      output: [{ type: 'compaction', encrypted_content: 'x' }],
    };
    const { proxy, a } = await startChain({ a: replies(200, compacted) }, { providers: { a: RESPONSES } });
    expect(await compact(proxy.url)).toEqual(compacted);
    expect(a.requests).toMatchObject([{ url: '/v1/responses/compact', body: { model: 'm' } }]);
  });

  it.each([
    ['a chat target', says(SUMMARY), {}],
    [
      'a Responses target that lacks it',
      (got) => (got.url.endsWith('compact') ? fails(404) : responds(SUMMARY))(got),
      RESPONSES,
    ],
  ])("by its own route keeps the user's messages and adds a summary, at %s", async (_title, a, settings) => {
    const { proxy } = await startChain({ a }, { providers: { a: settings } });
    const { object, output, usage } = await compact(proxy.url);
    expect([object, usage.input_tokens]).toEqual(['response.compaction', 11]);
    expect(output).toMatchObject([{ role: 'user' }, { type: 'compaction' }]);
    expect(JSON.stringify((await sentFor(output)).messages)).toContain(SUMMARY);
    expect(Object.values(await proxy.breakers())).not.toContain('open');
  });
});
