import { Ollama } from 'ollama';
import { describe, expect, it } from 'vitest';
import { CLIENT_KEY, replies, says, startChain } from '../../support/harness.ts';

const clientOf = ({ url }) => new Ollama({ host: `${url}/k/${CLIENT_KEY}` });

describe('for the ollama command', () => {
  it('the root answers with no key', async () => {
    const { proxy } = await startChain({ a: says('Hi') });
    expect((await fetch(proxy.url, { method: 'HEAD' })).status).toBe(200);
  });

  it('a request to load or unload a hosted model succeeds, and costs nothing', async () => {
    const { proxy, a } = await startChain({ a: says('Hi') });
    const client = clientOf(proxy);
    expect(await client.generate({ model: 'auto', prompt: '' })).toMatchObject({
      done: true,
      done_reason: 'load',
    });
    expect(await client.chat({ model: 'auto', messages: [], keep_alive: 0 })).toMatchObject({
      done_reason: 'unload',
    });
    expect(a.requests).toEqual([]);
  });
});

describe('/api/embeddings', () => {
  it('reaches an OpenAI-compatible provider, and refuses a missing prompt', async () => {
    const { proxy, a } = await startChain({ a: replies(200, { data: [{ index: 0, embedding: [0.5, 2] }] }) });
    expect(await clientOf(proxy).embeddings({ model: 'auto', prompt: 'one' })).toEqual({
      embedding: [0.5, 2],
    });
    expect(a.requests[0]?.body).toEqual({ model: 'm', input: 'one' });
    expect(await proxy.call('POST', '/api/embeddings', { model: 'auto' })).toMatchObject({
      status: 400,
      body: { error: expect.stringContaining('"prompt"') },
    });
  });
});
