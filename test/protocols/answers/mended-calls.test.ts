import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CallInput } from '../../../src/protocols/answer/call-input.ts';
import {
  chatCall,
  chatWhole,
  expectAnswers,
  messagesStream,
  messagesWhole,
  othersThan,
  responsesStream,
} from '../../support/answer-bodies.ts';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { shared } from '../../support/lifetime.ts';
import { startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);
const TOOL_USE = { type: 'tool_use', id: 't', name: 'f', input: {} };

function inputDeltas(pieces: string[]) {
  return pieces.map((piece) => ({ type: 'input_json_delta', partial_json: piece }));
}

function joined(pieces: string[]) {
  const input = new CallInput('arguments');
  return pieces.map((piece) => input.add(piece)).join('') + input.end();
}

describe('arguments', () => {
  it.each([
    ['as growing snapshots', ['{"p":', '{"p":"a', '{"p":"ab"}'], { p: 'ab' }],
    ['as many snapshots', ['{', '{"p', '{"p":', '{"p":', '{"p":"a', '{"p":"ab', '{"p":"ab"}'], { p: 'ab' }],
    ['in pieces, and then whole', ['{"p":', '"ab"}', '{"p":"ab"}'], { p: 'ab' }],
    [
      'in pieces that merely repeat',
      ['{"p":', '{"p":', '{"p":', '{"p":1}', '}}}'],
      { p: { p: { p: { p: 1 } } } },
    ],
    ['with a repeated letter', ['{"p":"', 'a', 'a', 'aa', '"}'], { p: 'aaaa' }],
    ['as null', ['nu', 'll'], {}],
    ['as JSON inside a string', ['"{\\"p\\"', ':1}"'], { p: 1 }],
    ['in a fence', ['```json\n{"p":1}', '\n```'], { p: 1 }],
  ])('%s reach every client as one object', (_title, pieces, input) =>
    expectAnswers(replay(), PROTOCOLS, chatCall('f', pieces), {
      tool_calls: [{ name: 'f', arguments: input }],
    }),
  );

  it.each([
    ['snapshots', ['{"p":', '{"p":"ab"}']],
    ['a placeholder first', ['{}', '{"p":', '"ab"}']],
  ])('are mended from Messages too: %s', (_title, pieces) => {
    const replayed = messagesStream(TOOL_USE, inputDeltas(pieces), 'tool_use');
    return expectAnswers(replay(), othersThan('anthropic'), replayed, {
      tool_calls: [{ arguments: { p: 'ab' } }],
    });
  });

  it('are the same text however they are cut, as pieces or as snapshots', () => {
    const key = fc.constantFrom('a', 'b', '{"a":', '1.0');
    const { object } = fc.letrec((tie) => ({
      object: fc.dictionary(
        key,
        fc.oneof({ maxDepth: 4 }, fc.integer(), key, fc.constant(1.5), tie('object')),
      ),
    }));
    const property = fc.property(object, fc.array(fc.nat()), (value, places) => {
      const text = JSON.stringify(value);
      const ends = [...new Set(places.map((place) => place % text.length))].sort((a, b) => a - b);
      ends.push(text.length);
      expect(joined(ends.map((end, index) => text.slice(ends[index - 1] ?? 0, end)))).toBe(text);
      expect(joined(ends.map((end) => text.slice(0, end)))).toBe(text);
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
  });

  it('have whole numbers as integers, across protocols, and all else as it was', async () => {
    const sent =
      '{"ms":30000.0,"n":[-2.00,3e4,1.5,1.05,1e-2,1e400],"s":"\\"2.0","big":12345678901234567891.0}';
    const right = '{"ms":30000,"n":[-2,30000,1.5,1.05,1e-2,1e400],"s":"\\"2.0","big":12345678901234567891}';
    expect(joined([...sent])).toBe(right);
    const replayed = chatCall('f', [sent.slice(0, 12), sent.slice(12)]);
    await expectAnswers(replay(), ['openai-responses'], replayed, {
      native: { output: [{ arguments: right }] },
    });
    expect((await replay().post('openai-chat', replayed)).text).toBe(replayed.body);
  });
});

describe('the input of a freeform tool', () => {
  const PATCH = '*** Begin Patch\n+version = 1.0\n*** End Patch\n';
  const body = { tools: [{ type: 'custom', name: 'apply_patch' }] };

  it.each([
    JSON.stringify({ command: ['apply_patch', PATCH] }),
    JSON.stringify({ command: ['apply_patch', PATCH], workdir: '/tmp' }),
    JSON.stringify({ cmd: ['bash', '-lc', `apply_patch <<'EOF'\n${PATCH}EOF\n`] }),
    JSON.stringify({ arguments: { patch: PATCH } }),
    JSON.stringify(PATCH),
    PATCH,
  ])('is found in %j', (sent) => {
    const expected = { tool_calls: [{ name: 'apply_patch', arguments: PATCH }] };
    return expectAnswers(replay(), ['openai-responses'], chatCall('apply_patch', [sent]), expected, { body });
  });

  it('is never guessed between two texts', async () => {
    const replayed = chatCall('apply_patch', [JSON.stringify({ old: PATCH, new: PATCH })]);
    const asked = replay().ask('openai-responses', replayed, { body, stream: false });
    await expect(asked).rejects.toThrow(/malformed tool call/);
  });

  it('is incomplete when the limit cut it off', () => {
    const replayed = chatCall('apply_patch', ['{"input":"*** Begin'], 'length');
    const expected = { finish: 'length', native: { output: [{ status: 'incomplete', input: '' }] } };
    return expectAnswers(replay(), ['openai-responses'], replayed, expected, { body });
  });
});

describe('a namespaced tool', () => {
  const group = (name: string, ...tools: string[]) => ({
    type: 'namespace',
    name,
    tools: tools.map((tool) => ({ type: 'function', name: tool })),
  });
  const tools = [
    group('git', 'blame', 'list', 'run'),
    group('db', 'list'),
    { type: 'function', name: 'run' },
  ];

  it.each([
    ['blame', 'blame', 'git'],
    ['db.list', 'list', 'db'],
    ['list', 'list', undefined],
    ['run', 'run', undefined],
  ])('called as %s is %s in %s', async (called, name, namespace) => {
    const { tool_calls } = await replay().ask('openai-responses', chatCall(called, ['{}']), {
      body: { tools },
    });
    expect(tool_calls.map((call) => [call.name, call.namespace])).toEqual([[name, namespace]]);
  });
});

describe('a call that was cut off', () => {
  const emptyCall = { id: 'a', type: 'function', function: { name: 'f', arguments: '' } };
  const item = { type: 'function_call', call_id: 'a', name: 'f', arguments: '' };

  it.each([
    ['a chat stream', chatCall('f', [], 'length')],
    ['a filtered chat stream', chatCall('f', [], 'content_filter')],
    ['a whole chat answer', chatWhole({ tool_calls: [emptyCall] }, 'length')],
    ['a Messages stream', messagesStream(TOOL_USE, [], 'max_tokens')],
    [
      'a Responses stream',
      responsesStream([{ type: 'response.output_item.added', item }], { status: 'incomplete' }),
    ],
  ])('before its arguments, in %s, never looks runnable', async (_title, replayed) => {
    for (const client of othersThan(replayed.protocol)) {
      for (const stream of [true, false]) {
        const { tool_calls, finish } = await replay().ask(client, replayed, { stream });
        const { text } = await replay().post(client, replayed, { stream });
        expect(finish, client).toMatch(/length|content_filter/);
        expect(text, client).not.toMatch(/"(arguments|input|args)":"?\{\}|"status":"completed"/);
        if (client === 'anthropic' || client === 'ollama') expect(tool_calls).toEqual([]);
      }
    }
  });

  it('between two parameters of a whole Messages answer is not taken for complete', async () => {
    const replayed = messagesWhole([{ ...TOOL_USE, input: { path: 'a.txt' } }], 'max_tokens');
    await expectAnswers(replay(), ['ollama'], replayed, { tool_calls: [] });
    await expectAnswers(replay(), ['openai-responses'], replayed, {
      native: { output: [{ status: 'incomplete' }] },
    });
  });

  it('is left out of a whole Messages answer, and the complete one before it stays', async () => {
    const calls = [emptyCall, { id: 'b', function: { name: 'g', arguments: '{"p":"a' } }];
    const answer = await replay().ask('anthropic', chatWhole({ tool_calls: calls }, 'length'), {
      stream: false,
    });
    expect(answer.tool_calls).toMatchObject([{ name: 'f', arguments: {} }]);
  });
});
