import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  chatStream,
  chatWhole,
  expectAnswers,
  othersThan,
  responsesStream,
} from '../../support/answer-bodies.ts';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { startChain } from '../../support/harness.ts';
import { shared } from '../../support/lifetime.ts';
import { sendsBytes, startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);
const TRANSLATED = othersThan('openai-chat');

function cutAt(text: string, places: number[]) {
  const cuts = [0, ...places.map((place) => place % text.length).sort((a, b) => a - b), text.length];
  return cuts.slice(1).map((end, index) => text.slice(cuts[index], end));
}

describe('reasoning in tags', () => {
  it.each([
    [['<thi', 'nk>weigh it</th', 'ink>\n\nDone.'], 'weigh it', 'Done.'],
    [['\n', '<think>', 'a < b', '</think>', '\n', ' Done.'], 'a < b', 'Done.'],
    [['[THINK]Hm[/THINK]Done.'], 'Hm', 'Done.'],
    [['<think>never closed</thi'], 'never closed</thi', ''],
    [['<think></think>Use <think>x</think>.'], '', 'Use <think>x</think>.'],
    [['Use ', '<think>x</think>'], '', 'Use <think>x</think>'],
    [[' <th', 'ead>'], '', ' <thead>'],
    [['<thin'], '', '<thin'],
  ])('is reasoning only at the start: %j', (pieces, reasoning, text) =>
    expectAnswers(replay(), TRANSLATED, chatStream(pieces), { reasoning, text }),
  );

  it('is found wherever the chunks are cut', async () => {
    const property = fc.asyncProperty(fc.array(fc.nat(), { maxLength: 12 }), async (places) => {
      const pieces = cutAt('<think>1 </ 2 </thin k</think>\n\nA <think> stays', places);
      const answer = await replay().ask('anthropic', chatStream(pieces));
      expect(answer).toMatchObject({ reasoning: '1 </ 2 </thin k', text: 'A <think> stays' });
    });
    await fc.assert(property, { seed: 3, numRuns: 20 });
  });

  it('stays text when the system prompt asks for that tag, and for a client of the same protocol', async () => {
    const text = '<thinking>Hm</thinking>Done.';
    const body = { system: 'First think inside <thinking> tags.' };
    await expectAnswers(replay(), ['anthropic'], chatStream([text]), { text }, { body });
    expect((await replay().ask('openai-chat', chatStream([text]))).text).toBe(text);
  });
});

describe('reasoning and text that alternate', () => {
  const alternating = chatStream([
    { reasoning_content: 'One ' },
    'Hello ',
    { reasoning_content: 'two ' },
    { content: 'wide ', reasoning_content: 'three' },
    'world',
  ]);

  it('lose nothing', () => expectAnswers(replay(), PROTOCOLS, alternating, { text: 'Hello wide world' }));

  it('give one block of text, and all the reasoning', async () => {
    const message = await replay().ask('anthropic', alternating);
    const response = await replay().ask('openai-responses', alternating);
    expect(message.native.content.filter(({ type }) => type === 'text')).toHaveLength(1);
    expect(response.native.output.filter(({ type }) => type === 'message')).toHaveLength(1);
    expect([message.reasoning, response.reasoning]).toEqual(['One two three', 'One two three']);
  });
});

describe('a stop sequence that the target was not sent', () => {
  const deltas = (...pieces: string[]) =>
    responsesStream(pieces.map((delta) => ({ type: 'response.output_text.delta', delta })));

  it('ends the text, and is named to a Messages client, with the true usage', () =>
    expectAnswers(
      replay(),
      ['anthropic'],
      deltas('<ok>yes</', 'ok> and why'),
      { text: '<ok>yes', output_tokens: 7, native: { stop_reason: 'stop_sequence', stop_sequence: '</ok>' } },
      { body: { stop_sequences: ['why', '</ok>'] } },
    ));

  it('holds nothing back for good when it only nearly comes', () =>
    expectAnswers(
      replay(),
      ['openai-chat'],
      deltas('a EN', 'd, EN'),
      { text: 'a ENd, EN' },
      { body: { stop: 'END' } },
    ));

  it('counts when it is the fifth at a chat target, and what follows it is no call', () => {
    const call = { tool_calls: [{ index: 0, id: 'a', function: { name: 'f', arguments: '{}' } }] };
    const body = { stop_sequences: ['1', '2', '3', '4', '5'] };
    const expected = { text: 'Give me ', tool_calls: [], finish: 'stop' };
    return expectAnswers(replay(), ['anthropic'], chatStream(['Give me 5 more', call]), expected, { body });
  });
});

describe('a tool call written as text', () => {
  const properties = { path: { type: 'string' }, lines: { type: 'integer' }, all: { type: 'boolean' } };
  const parameters = { type: 'object', properties };
  const BODIES = {
    anthropic: { tools: [{ name: 'Read', input_schema: parameters }] },
    'openai-chat': { tools: [{ type: 'function', function: { name: 'Read', parameters } }] },
    'openai-responses': { tools: [{ type: 'function', name: 'Read', parameters }] },
  };
  const XML = '<function=Read><parameter=path>a.txt</parameter></function></tool_call>';
  const JSON_CALL = '{"name": "Read", "arguments": {"path": "a.txt"}}';
  const READ = { name: 'Read', arguments: { path: 'a.txt' } };

  async function answersTo(settings: object, replayed) {
    const { proxy } = await startChain({ a: sendsBytes(replayed) }, { providers: { a: settings } });
    const asked = Object.entries(BODIES).flatMap(([client, body]) =>
      [true, false].map((stream) => proxy.ask(client, { body, stream })),
    );
    return Promise.all(asked);
  }

  it.each([
    [XML, [READ]],
    [`<tool_call>\n${JSON_CALL}\n</tool_call>\n<tool_call>${JSON_CALL}</tool_call>`, [READ, READ]],
    [`\`\`\`json\n${JSON_CALL}\n\`\`\``, [READ]],
    [`[TOOL_CALLS][${JSON_CALL}]`, [READ]],
    [`<think>Hm</think>\n${XML}`, [READ]],
    [
      '<tool_call>\n<function=Read>\n<parameter=path>\n12\n</parameter>\n<parameter=lines>\n12\n</parameter>\n<parameter=all>True</parameter>\n</function>\n</tool_call>',
      [{ name: 'Read', arguments: { path: '12', lines: 12, all: true } }],
    ],
  ])('is a call at a local server: %j', async (text, tool_calls) => {
    for (const answer of await answersTo({ preset: 'vllm' }, chatStream(cutAt(text, [3, 9, 30])))) {
      expect(answer).toMatchObject({ text: '', tool_calls, finish: 'tool_calls' });
    }
  });

  it('is a call where the config says so', async () => {
    for (const answer of await answersTo(
      { options: { text_tool_calls: true } },
      chatWhole({ content: XML }),
    )) {
      expect(answer).toMatchObject({ text: '', tool_calls: [READ] });
    }
  });

  it.each([
    ['a hosted provider', {}, XML, 'stop'],
    [
      'a local server where it is turned off',
      { preset: 'vllm', options: { text_tool_calls: false } },
      XML,
      'stop',
    ],
    ['words before it', { preset: 'vllm' }, `Write ${XML}`, 'stop'],
    ['words after it', { preset: 'vllm' }, `${XML} is the form.`, 'stop'],
    ['a tool that is not on offer', { preset: 'vllm' }, XML.replace('Read', 'Bash'), 'stop'],
    ['JSON that is about something else', { preset: 'vllm' }, '{"name": "Read", "age": 3}', 'stop'],
    ['an answer that was cut off', { preset: 'vllm' }, XML, 'length'],
  ])('stays text with %s', async (_title, settings, text, ending) => {
    for (const answer of await answersTo(settings, chatStream(cutAt(text, [4]), ending))) {
      expect(answer).toMatchObject({ text, tool_calls: [] });
    }
  });

  it("leaves a local server's other answers byte for byte, like to like", async () => {
    const replayed = chatStream(['<', 'b>Bold</b>']);
    const { proxy } = await startChain({ a: sendsBytes(replayed) }, { providers: { a: { preset: 'vllm' } } });
    expect((await proxy.chat({ stream: true, ...BODIES['openai-chat'] })).text).toBe(replayed.body);
  });
});

describe('content that is no string', () => {
  it.each([[{ a: 1 }], [[1, 2]], [42]])('is its JSON text: %j', (content) =>
    expectAnswers(replay(), PROTOCOLS, chatWhole({ content }), { text: JSON.stringify(content) }),
  );
});

describe('a Messages stream from another protocol', () => {
  it('opens with an estimate of the input, and ends with the true count', async () => {
    const messages = [{ role: 'user', content: 'word '.repeat(800) }];
    const { text } = await replay().post('anthropic', chatStream(['Hi']), { messages });
    const [estimate, count] = [...text.matchAll(/"input_tokens":(\d+)/g)].map((match) => Number(match[1]));
    expect(estimate).toBeGreaterThan(800);
    expect(estimate).toBeLessThan(1200);
    expect(count).toBe(11);
  });
});

describe('an event of a Responses stream that the protocol lacks', () => {
  const replayed = responsesStream([
    { type: 'response.reasoning.delta', delta: 'Hm' },
    { type: 'response.output_text.delta', delta: 'Hi' },
    { type: 'response.vendor_note' },
  ]);

  it("doesn't stop the official SDK, and reaches other clients", async () => {
    await expectAnswers(replay(), PROTOCOLS, replayed, { reasoning: 'Hm', text: 'Hi' });
    expect((await replay().post('openai-responses', replayed)).text).toContain('response.vendor_note');
  });
});
