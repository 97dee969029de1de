import { describe, expect, it } from 'vitest';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { chunk } from '../../support/harness.ts';
import { shared } from '../../support/lifetime.ts';
import { type Replayed, startReplay } from '../../support/replay.ts';

const replay = shared(startReplay);

function chat(reason: string, usage?: object): Replayed {
  return { protocol: 'openai-chat', body: `${chunk({ content: 'Hi' }, reason, { usage })}data: [DONE]\n\n` };
}

function messages(ending: object): Replayed {
  const message = { role: 'assistant', content: [{ type: 'text', text: 'Hi' }], stop_reason: 'end_turn' };
  return { protocol: 'anthropic', body: JSON.stringify({ ...message, ...ending }) };
}

function responses(ending: object): Replayed {
  const output = [{ type: 'message', content: [{ type: 'output_text', text: 'Hi' }] }];
  return { protocol: 'openai-responses', body: JSON.stringify({ status: 'completed', output, ...ending }) };
}

function ollama(ending: object): Replayed {
  const line = { message: { role: 'assistant', content: 'Hi' }, done: true, done_reason: 'stop', ...ending };
  return { protocol: 'ollama', body: JSON.stringify(line, null, 2) };
}

async function expectOfAll(replayed: Replayed, expected: object) {
  const { ask } = replay();
  for (const client of PROTOCOLS) {
    for (const stream of [true, false]) {
      expect(await ask(client, replayed, { stream }), `${client}, stream: ${stream}`).toMatchObject(expected);
    }
  }
}

describe('every client learns why an answer ended', () => {
  const incomplete = (reason: string) => responses({ status: 'incomplete', incomplete_details: { reason } });

  it.each([
    ['chat length', chat('length'), 'length'],
    ["Mistral's model_length", chat('model_length'), 'length'],
    ['a chat filter', chat('content_filter'), 'content_filter'],
    ["Together's eos", chat('eos'), 'stop'],
    ['a word that objects inherit', chat('constructor'), 'stop'],
    ['tool_calls with no call', chat('tool_calls'), 'stop'],
    ['a full window', messages({ stop_reason: 'model_context_window_exceeded' }), 'length'],
    ['a refusal', messages({ stop_reason: 'refusal' }), 'content_filter'],
    ['a stop sequence', messages({ stop_reason: 'stop_sequence', stop_sequence: 'END' }), 'stop'],
    ['the limit of a response', incomplete('max_output_tokens'), 'length'],
    ['a filtered response', incomplete('content_filter'), 'content_filter'],
    ['Ollama length', ollama({ done_reason: 'length' }), 'length'],
  ])('from %s', (_title, replayed, finish) => expectOfAll(replayed, { text: 'Hi', finish }));
});

describe('every client counts cached tokens once, inside its input', () => {
  const counts = { input_tokens: 100, output_tokens: 5 };
  const chatCounts = { prompt_tokens: 100, completion_tokens: 5 };
  const caching = { input_tokens: 10, cache_read_input_tokens: 60, cache_creation_input_tokens: 30 };

  it.each([
    ['chat', chat('stop', { ...chatCounts, prompt_tokens_details: { cached_tokens: 60 } })],
    ['Messages', messages({ usage: { ...caching, output_tokens: 5 } })],
    ['Responses', responses({ usage: { ...counts, input_tokens_details: { cached_tokens: 60 } } })],
    ['Ollama', ollama({ prompt_eval_count: 100, prompt_eval_cached_count: 60, eval_count: 5 })],
  ])('from %s', (_title, replayed) => expectOfAll(replayed, { ...counts, cached_tokens: 60 }));
});

describe('a context overflow', () => {
  const error = { message: "This model's maximum context length is 8192 tokens. You sent 9000 tokens." };
  const overflow: Replayed = { protocol: 'openai-chat', status: 400, body: JSON.stringify({ error }) };
  const words = /^prompt is too long: 9000 tokens > 8192 maximum.*maximum context length is 8192 tokens/;
  const compacting = { type: 'invalid_request_error', code: 'context_length_exceeded' };

  it.each(PROTOCOLS)('reaches a client of %s in the form that makes it compact', async (client) => {
    const { post } = replay();
    const { status, body } = await post(client, overflow);
    const message = expect.stringMatching(words);
    expect(status).toBe(400);
    const asGoogle = expect.stringMatching(/^The input token count \(9000\) exceeds .* allowed \(8192\)/);
    const ownForms = { ollama: message, gemini: { status: 'INVALID_ARGUMENT', message: asGoogle } };
    expect(body).toMatchObject({ error: ownForms[client] ?? { ...compacting, message } });
  });
});
