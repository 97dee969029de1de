import { Ollama } from 'ollama';
import OpenAI from 'openai';
import { describe, expect, it } from 'vitest';
import { CLIENT_KEY, fails, replies, startChain } from '../../support/harness.ts';

const VECTORS = [
  [0.5, -1.25],
  [2, 0],
];
const REQUEST = { model: 'auto', input: ['one', 'two'], dimensions: 2 };

/** In reverse, since only the index says which input a vector is for. */
function asOpenAi(vectors: unknown[]) {
  const data = vectors.map((embedding, index) => ({ object: 'embedding', index, embedding })).reverse();
  return replies(200, { object: 'list', data, usage: { prompt_tokens: 2, total_tokens: 2 } });
}

function base64(vector: number[]) {
  return Buffer.from(new Float32Array(vector).buffer).toString('base64');
}

describe('embeddings', () => {
  it.each([
    ['lists of numbers', 'openai-chat', '/v1/embeddings', asOpenAi(VECTORS)],
    ['base64', 'openai-responses', '/v1/embeddings', asOpenAi(VECTORS.map(base64))],
    ["Ollama's form", 'ollama', '/api/embed', replies(200, { embeddings: VECTORS, prompt_eval_count: 2 })],
  ])(
    'that come as %s reach both official SDKs as they asked for them',
    async (_form, protocol, path, reply) => {
      const { proxy, only } = await startChain({ only: reply }, { providers: { only: { protocol } } });
      const openAi = new OpenAI({ baseURL: `${proxy.url}/v1`, apiKey: CLIENT_KEY, maxRetries: 0 });
      // Left to itself, the SDK asks for base64 and decodes it.
      for (const format of [{}, { encoding_format: 'float' as const }]) {
        const { data, usage } = await openAi.embeddings.create({ ...REQUEST, ...format });
        const ordered = data.toSorted((one, other) => one.index - other.index);
        expect([ordered.map(({ embedding }) => embedding), usage.prompt_tokens]).toEqual([VECTORS, 2]);
      }
      const ollama = new Ollama({ host: proxy.url, headers: { authorization: `Bearer ${CLIENT_KEY}` } });
      expect(await ollama.embed(REQUEST)).toMatchObject({ embeddings: VECTORS, prompt_eval_count: 2 });
      expect(only.requests).toMatchObject(Array(3).fill({ url: path, body: { ...REQUEST, model: 'm' } }));
    },
  );

  it('fail over to the same model elsewhere, and never to another', async () => {
    const { proxy, other, same } = await startChain(
      { first: fails(503), other: asOpenAi(VECTORS), same: [asOpenAi(VECTORS), fails(503)] },
      {
        agent: { models: ['first/embed-3', 'other/embed-4', 'same/maker/embed-3'] },
        governance: { max_retries: 0, failure_threshold: 1 },
      },
    );
    const embed = () => proxy.call('POST', '/v1/embeddings', REQUEST);
    expect((await embed()).headers.get('x-turnout-target')).toBe('same/maker/embed-3');
    expect([(await embed()).status, (await embed()).status]).toEqual([503, 503]);
    expect(same.requests.length).toBeGreaterThan(1);
    expect(other.requests).toEqual([]);
  });

  it('stay with one model under a strategy that rotates', async () => {
    const agent = { strategy: 'round-robin', models: ['first/embed-3', 'other/embed-4'] };
    const { proxy, first } = await startChain(
      { first: asOpenAi(VECTORS), other: asOpenAi(VECTORS) },
      { agent },
    );
    for (const text of ['a', 'b', 'c'])
      await proxy.call('POST', '/api/embed', { model: 'auto', input: [text, text] });
    expect(first.requests).toHaveLength(3);
  });

  it.each([
    ['a vector is missing', asOpenAi(VECTORS.slice(1))],
    ['a vector is empty', asOpenAi([[], [1]])],
    ['the answer is no JSON', replies(200, 'OK')],
  ])('fail over when %s', async (_title, broken) => {
    const { proxy } = await startChain({ broken, sound: asOpenAi(VECTORS) });
    expect((await proxy.call('POST', '/api/embed', REQUEST)).headers.get('x-turnout-target')).toBe('sound/m');
  });

  it('of tokens go to an OpenAI provider, and are refused for Ollama', async () => {
    const providers = { local: { protocol: 'ollama' } };
    const { proxy, local } = await startChain({ local: fails(500), hosted: asOpenAi([[1]]) }, { providers });
    expect((await proxy.call('POST', '/v1/embeddings', { model: 'auto', input: [5, 6] })).status).toBe(200);
    expect((await proxy.call('POST', '/v1/embeddings', { model: 'local/m', input: [5, 6] })).status).toBe(
      400,
    );
    expect(local.requests).toEqual([]);
  });

  it('of nothing get a 400 that names the field', async () => {
    const { proxy } = await startChain({ only: asOpenAi([]) });
    const { status, body } = await proxy.call('POST', '/v1/embeddings', { model: 'auto' });
    expect([status, body.error.param]).toEqual([400, 'input']);
  });
});
