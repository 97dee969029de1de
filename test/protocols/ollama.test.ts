import { describe, expect, it } from 'vitest';
import { wireOf } from '../support/generated-answers.ts';
import { HELLO, replies, says, startChain } from '../support/harness.ts';

const OPTIONS = { num_ctx: 8000, keep_alive: '10m', top_k: 7, format: 'json' };

/** Gives the body that Ollama is sent for a client's request. */
async function startOllama(target = {}, options = {}) {
  const { proxy, local } = await startChain(
    { local: replies(200, wireOf('ollama', { text: 'Hi' }).whole) },
    {
      providers: { local: { protocol: 'ollama', options } },
      agent: { models: [{ provider: 'local', model: 'm', ...target }] },
    },
  );
  return async (path: string, body: object = {}) => {
    const { status } = await proxy.call('POST', path, {
      model: 'auto',
      messages: HELLO,
      stream: false,
      ...body,
    });
    expect([status, local.requests.at(-1)?.url]).toEqual([200, '/api/chat']);
    return local.requests.at(-1)?.body;
  };
}

function startOllamaWith(local) {
  const agent = { models: [{ provider: 'local', model: 'm', max_context: 131_072 }], max_retries: 0 };
  return startChain({ local }, { providers: { local: { protocol: 'ollama' } }, agent });
}

function promptOf(tokens: number) {
  return { messages: [{ role: 'user', content: 'word'.repeat(tokens) }] };
}

describe('an Ollama target', () => {
  it('gets a window that holds the prompt and never shrinks, and may not drop history in silence', async () => {
    const send = await startOllama({ max_context: 100_000 });
    const bodies = [];
    for (const tokens of [10, 20_000, 30_000, 10, 90_000])
      bodies.push(await send('/v1/messages', promptOf(tokens)));
    expect(bodies.map(({ options }) => options.num_ctx)).toEqual([32_768, 32_768, 65_536, 65_536, 100_000]);
    expect(bodies[0]).toMatchObject({ truncate: false, shift: false, stream: false });
  });

  it.each([
    ['is asked again with more when the estimate was too low', 65_536, 200, [32_768, 65_536, 65_536]],
    ["reports an overflow only at the model's own limit", Infinity, 400, [32_768, 65_536, 131_072, 131_072]],
  ])('%s', async (_, needed, status, windows) => {
    const answer = (received) =>
      received.body.options.num_ctx >= needed
        ? replies(200, wireOf('ollama', { text: 'Hi' }).whole)(received)
        : replies(400, { error: 'the input length exceeds the context length' })(received);
    const { proxy, local } = await startOllamaWith(answer);
    expect([(await proxy.chat()).status, (await proxy.chat()).status]).toEqual([status, status]);
    expect(local.requests.map(({ body }) => body.options.num_ctx)).toEqual(windows);
  });

  it('goes back to a small window when a large one does not fit in memory', async () => {
    const { proxy, local } = await startOllamaWith([
      replies(500, { error: 'model requires more system memory (40 GiB) than is available (12 GiB)' }),
      replies(200, wireOf('ollama', { text: 'Hi' }).whole),
    ]);
    await proxy.chat(promptOf(60_000));
    await proxy.chat();
    expect(local.requests.map(({ body }) => body.options.num_ctx)).toEqual([131_072, 32_768]);
  });

  it.each(['/v1/chat/completions', '/api/chat'])(
    "gets its options under the target's, from %s",
    async (path) => {
      const send = await startOllama({ options: { top_k: 9 } }, OPTIONS);
      expect(await send(path)).toMatchObject({
        keep_alive: '10m',
        format: 'json',
        options: { num_ctx: 8000, top_k: 9 },
      });
    },
  );

  it("gets an Ollama client's request as it came, apart from what the config sets", async () => {
    const send = await startOllama({ params: { max_tokens: 50 }, thinking: { level: 'off' } });
    const options = { num_ctx: 2048, mirostat: 1 };
    expect(await send('/api/chat', { options, think: true, novel: 1 })).toEqual({
      model: 'm',
      messages: HELLO,
      stream: false,
      options: { ...options, num_predict: 50 },
      think: false,
      novel: 1,
    });
  });

  it.each([
    ['qwen3', { type: 'enabled', budget_tokens: 2000 }, true],
    ['qwen3', { type: 'adaptive' }, undefined],
    ['qwen3', { type: 'disabled' }, false],
    ['gpt-oss:20b', { type: 'enabled', budget_tokens: 2000 }, 'low'],
  ])('with %s and %j is told think: %s', async (model, thinking, think) => {
    const send = await startOllama({ model });
    expect((await send('/v1/messages', { thinking, max_tokens: 4000 })).think).toBe(think);
  });
});

describe('an Ollama client', () => {
  it("has its results paired with their calls by the tool's name, and its images given a type", async () => {
    const { proxy, hosted } = await startChain({ hosted: says('Hi') });
    const calls = ['read', 'list'].map((name) => ({ function: { name, arguments: {} } }));
    const messages = [
      { role: 'user', content: 'Look', images: ['/9j/4AAQ'] },
      { role: 'assistant', content: '', tool_calls: calls },
      { role: 'tool', tool_name: 'list', content: 'listed' },
      { role: 'tool', content: 'was read' },
    ];
    await proxy.ask('ollama', { body: { messages } });
    const [question, turn, ...results] = hosted.requests[0]?.body.messages ?? [];
    expect(question.content[1].image_url.url).toBe('data:image/jpeg;base64,/9j/4AAQ');
    expect(results).toMatchObject([
      { tool_call_id: turn.tool_calls[1].id, content: 'listed' },
      { tool_call_id: turn.tool_calls[0].id, content: 'was read' },
    ]);
  });
});
