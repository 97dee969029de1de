import { describe, expect, it } from 'vitest';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { chunk } from '../../support/harness.ts';
import { shared } from '../../support/lifetime.ts';
import { type Replayed, startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);

import { eventFrame } from '../../support/strict/answers/frames.ts';

const DONE = 'data: [DONE]\n\n';
const F = { name: 'f', arguments: { p: 'x' } };
const G = { name: 'g', arguments: {} };

function call(name: string | undefined, json: unknown, rest = {}) {
  return { function: { name, arguments: json }, ...rest };
}

/** Each argument is the calls of one chunk. */
function chatCalls(ending: string, ...chunks: object[][]): Replayed {
  const body = chunks.map((calls) => chunk({ tool_calls: calls })).join('') + chunk({}, ending) + DONE;
  return { protocol: 'openai-chat', body };
}

function anthropicCall(block: object, pieces: string[], reason = 'tool_use'): Replayed {
  const deltas = pieces.map((json) => ({ type: 'input_json_delta', partial_json: json }));
  const events = [
    { type: 'message_start', message: { role: 'assistant', content: [], usage: { input_tokens: 1 } } },
    { type: 'content_block_start', index: 0, content_block: { type: 'tool_use', id: 't', ...block } },
    ...deltas.map((delta) => ({ type: 'content_block_delta', index: 0, delta })),
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: reason }, usage: { output_tokens: 1 } },
    { type: 'message_stop' },
  ];
  return { protocol: 'anthropic', body: events.map(eventFrame).join('') };
}

function ollamaCalls(...calls: object[]): Replayed {
  const lines = [
    { message: { role: 'assistant', tool_calls: calls }, done: false },
    { done: true, done_reason: 'stop' },
  ];
  return { protocol: 'ollama', body: lines.map((line) => `${JSON.stringify(line)}\n`).join('') };
}

function responsesCalls(...items: object[]): Replayed {
  const output = items.map((item) => ({ type: 'function_call', ...item }));
  const events = [
    ...output.map((item) => ({ type: 'response.output_item.done', item })),
    { type: 'response.completed', response: { output: [] } },
  ];
  return { protocol: 'openai-responses', body: events.map(eventFrame).join('') };
}

const P = '{"p":"x"}';

const ODD_CALLS: [string, Replayed, object[]][] = [
  [
    'parallel calls with no index',
    chatCalls('tool_calls', [call('f', P, { id: 'a' }), call('g', '{}', { id: 'b' })]),
    [F, G],
  ],
  [
    'calls with no index, each in chunks of its own',
    chatCalls(
      'tool_calls',
      [call('f', '{"p"', { id: 'a' })],
      [call(undefined, ':"x"}')],
      [call('g', '', { id: 'b' })],
    ),
    [F, G],
  ],
  [
    'calls that all have index 0',
    chatCalls('tool_calls', [call('f', P, { id: 'a', index: 0 })], [call('g', '{}', { id: 'b', index: 0 })]),
    [F, G],
  ],
  [
    'calls whose arguments interleave',
    chatCalls(
      'tool_calls',
      [call('f', '{"p"', { id: 'a', index: 0 }), call('g', '{', { id: 'b', index: 1 })],
      [call(undefined, '}', { index: 1 })],
      [call(undefined, ':"x"}', { index: 0 })],
    ),
    [F, G],
  ],
  [
    'calls with no id',
    chatCalls('tool_calls', [call('f', P, { index: 0, id: null }), call('g', '{}', { index: 1, id: '' })]),
    [F, G],
  ],
  [
    'two calls with one id',
    chatCalls('tool_calls', [call('f', P, { index: 0, id: 'a' }), call('g', '{}', { index: 1, id: 'a' })]),
    [F, G],
  ],
  [
    'two calls with one id and no index',
    chatCalls('tool_calls', [call('f', P, { id: 'a' })], [call('g', '{}', { id: 'a' })]),
    [F, G],
  ],
  [
    'a new id and the name again on every fragment',
    chatCalls(
      'tool_calls',
      [call('f', '{"p"', { index: 0, id: 'a' })],
      [call('f', ':"x"}', { index: 0, id: 'b' })],
    ),
    [F],
  ],
  [
    'an empty name and id on later fragments',
    chatCalls(
      'tool_calls',
      [call('f', '{"p"', { index: 0, id: 'a' })],
      [call('', ':"x"}', { index: 0, id: '' })],
    ),
    [F],
  ],
  [
    'arguments before the name',
    chatCalls(
      'tool_calls',
      [call(undefined, '{"p"', { index: 0, id: 'a' })],
      [call('f', ':"x"}', { index: 0 })],
    ),
    [F],
  ],
  [
    'a call that is repeated whole at its end',
    chatCalls('tool_calls', [call('f', P, { index: 0, id: 'a' })], [call('f', P, { index: 0, id: 'a' })]),
    [F],
  ],
  ['the same call twice with no id or index', chatCalls('stop', [call('f', P)], [call('f', P)]), [F, F]],
  ['arguments as an object', chatCalls('tool_calls', [call('f', F.arguments, { index: 0, id: 'a' })]), [F]],
  ['a tool turn that ends as a plain stop', chatCalls('stop', [call('f', P, { index: 0, id: 'a' })]), [F]],
  ['a Messages call with no parameters', anthropicCall({ name: 'g', input: {} }, ['']), [G]],
  ['a Messages call with its input at the start', anthropicCall({ name: 'f', input: F.arguments }, []), [F]],
  [
    'a Messages call that ends as a plain stop',
    anthropicCall({ name: 'f', input: {} }, [P], 'end_turn'),
    [F],
  ],
  ['Ollama calls in one piece', ollamaCalls(call('f', F.arguments), call('g', undefined)), [F, G]],
  ['Ollama arguments as text', ollamaCalls(call('f', P)), [F]],
  [
    'Responses calls that were never announced',
    responsesCalls({ ...F, arguments: P }, { name: 'g' }),
    [F, G],
  ],
  [
    'two Responses calls with one id',
    responsesCalls({ ...F, arguments: P, call_id: 'a' }, { name: 'g', call_id: 'a' }),
    [F, G],
  ],
];

const TOOL_ENDINGS = { 'openai-chat': '"finish_reason":"tool_calls"', anthropic: '"stop_reason":"tool_use"' };

describe('every client, streaming or not, gets sound tool calls from', () => {
  it.each(ODD_CALLS)('%s', async (_title, replayed, calls) => {
    const { ask, post } = replay();
    for (const client of PROTOCOLS) {
      for (const stream of [true, false]) {
        const answer = await ask(client, replayed, { stream });
        expect(answer, `${client}, stream: ${stream}`).toMatchObject({
          tool_calls: calls,
          finish: 'tool_calls',
        });
        // Between Ollamas an id is optional.
        if (client === 'ollama' && replayed.protocol === 'ollama') continue;
        const ids = new Set(answer.tool_calls.map(({ id }) => id).filter(Boolean));
        expect(ids.size, `${client}, stream: ${stream}`).toBe(calls.length);
      }
    }
    for (const client of ['openai-chat', 'anthropic'] as const) {
      expect((await post(client, replayed)).text).toContain(TOOL_ENDINGS[client]);
    }
  });
});

describe('a tool call', () => {
  it('with no parameters has {} as its arguments, once', async () => {
    const { ask } = replay();
    const sources = [
      anthropicCall({ name: 'g', input: {} }, ['']),
      chatCalls('stop', [call('g', '', { id: 'a' })]),
    ];
    for (const replayed of sources) {
      const { native } = await ask('openai-chat', replayed);
      expect(native).toMatchObject({ choices: [{ message: { tool_calls: [call('g', '{}')] } }] });
    }
  });

  it('that the output limit cut short ends as length, and is never whole for an Ollama client', async () => {
    const { ask } = replay();
    const replayed = chatCalls('length', [call('f', '{"p":"x', { index: 0, id: 'a' })]);
    for (const client of PROTOCOLS) expect((await ask(client, replayed)).finish, client).toBe('length');
    expect((await ask('ollama', replayed)).tool_calls).toEqual([]);
  });

  it('keeps every digit of a long integer', async () => {
    const { post } = replay();
    const json = '{"id":12345678901234567891}';
    const line = `{"message":{"content":"","tool_calls":[{"function":{"name":"f","arguments":${json}}}]},"done":true}`;
    const block = `{"content":[{"type":"tool_use","id":"t","name":"f","input":${json}}],"stop_reason":"tool_use"}`;
    const sources: Replayed[] = [
      chatCalls('stop', [call('f', json)]),
      {
        protocol: 'openai-chat',
        body: chatCalls('stop', [call('f', 0)])
          .body.toString()
          .replace('ts":0', `ts":${json}`),
      },
      { protocol: 'ollama', body: line },
      { protocol: 'anthropic', body: block },
    ];
    for (const replayed of sources) {
      for (const client of PROTOCOLS) {
        for (const stream of [true, false]) {
          const { text } = await post(client, replayed, { stream });
          expect(text, `${replayed.protocol} to ${client}`).toContain('12345678901234567891');
        }
      }
    }
  });

  it('whose id an earlier turn has used gets a new one', async () => {
    const { ask } = replay();
    const messages = [
      { role: 'user', content: 'Hi' },
      { role: 'assistant', content: [{ type: 'tool_use', id: 'call_0', name: 'f', input: {} }] },
      { role: 'user', content: [{ type: 'tool_result', tool_use_id: 'call_0', content: 'Done' }] },
    ];
    const replayed = chatCalls('tool_calls', [call('f', P, { index: 0, id: 'call_0' })]);
    const { tool_calls: calls } = await ask('anthropic', replayed, { body: { messages } });
    expect(calls).toEqual([{ ...F, id: expect.stringMatching(/^call_\w{20,}$/) }]);
  });

  it.each([
    ['chat arguments that are not JSON', chatCalls('tool_calls', [call('f', '{"p":x}', { id: 'a' })])],
    ['Ollama arguments that are not JSON', ollamaCalls(call('f', '{"p":x}'))],
    ['an Ollama call with no name', ollamaCalls(call(undefined, {}))],
  ])("is the target's own refusal, and no outage, with %s", async (_title, replayed) => {
    const { ask, proxy } = await startReplay();
    await expect(ask('anthropic', replayed, { stream: false })).rejects.toThrow(/malformed tool call/);
    const [record] = (await proxy.admin('GET', '/admin/requests')).body.requests;
    expect(record.attempts).toMatchObject([{ outcome: 'refusal' }]);
  });
});
