import { describe, expect, it } from 'vitest';
import { chat, messages, responses } from './samples.ts';
import { startStrict, startStrictProxy } from './strict-proxy.ts';

const ROUTES = {
  chat: '/v1/chat/completions',
  responses: '/v1/responses',
  messages: '/v1/messages',
  ollama: '/api/chat',
};
const showing = (part) => [{ role: 'user', content: [part] }];
const pdf = { type: 'document', source: { type: 'base64', media_type: 'application/pdf', data: 'AAAA' } };

describe("a request that the target can't be asked", () => {
  it('gets a 400 that names the cause, and nothing is sent', async () => {
    const providers = { claude: await startStrict('anthropic'), local: await startStrict('ollama') };
    const proxy = await startStrictProxy(providers);
    const cases = [
      ['chat', 'claude', chat({ n: 2 }), 'n above 1'],
      ['chat', 'claude', chat({ logprobs: true }), 'logprobs'],
      [
        'responses',
        'claude',
        responses({ tools: [{ type: 'file_search' }], tool_choice: { type: 'file_search' } }),
        'tool_choice',
      ],
      [
        'messages',
        'local',
        messages({ tools: [{ type: 'web_search_20250305', name: 'web_search' }] }),
        'web_search',
      ],
      ['ollama', 'claude', chat({ logprobs: true }), 'logprobs'],
    ];
    for (const [route, model, request, cause] of cases) {
      const { status, text } = await proxy.call('POST', ROUTES[route], { ...request, model });
      expect({ status, text }).toEqual({ status: 400, text: expect.stringContaining(cause) });
    }
    expect([...providers.claude.requests, ...providers.local.requests]).toEqual([]);
  });

  it('has a note in place of an attachment that no target can be sent', async () => {
    const providers = { claude: await startStrict('anthropic'), local: await startStrict('ollama') };
    const proxy = await startStrictProxy(providers);
    const byUrl = { type: 'image_url', image_url: { url: 'https://example.com/a.png' } };
    const cases = [
      [
        'chat',
        'claude',
        chat({ messages: showing({ type: 'input_audio', input_audio: {} }) }),
        'input_audio',
      ],
      ['chat', 'local', chat({ messages: showing(byUrl) }), 'An image'],
      [
        'responses',
        'claude',
        responses({ input: showing({ type: 'input_file', file_id: 'f' }) }),
        'input_file',
      ],
      ['messages', 'local', messages({ messages: showing(pdf) }), 'A document'],
    ];
    for (const [route, model, request, what] of cases) {
      const { status } = await proxy.call('POST', ROUTES[route], { ...request, model });
      expect(status).toBe(200);
      expect(JSON.stringify(providers[model].requests.at(-1).body)).toContain(`${what} was left out`);
    }
  });

  it('goes to the next target that can be', async () => {
    const [local, openAi] = [await startStrict('ollama'), await startStrict('openai-responses')];
    const proxy = await startStrictProxy({ local, openai: openAi });
    await proxy.ask('anthropic', { body: { messages: showing(pdf) } });
    expect(openAi.requests[0].body.input[0].content).toMatchObject([
      { file_data: 'data:application/pdf;base64,AAAA' },
    ]);
  });

  it('is refused with the place of the fault when it is malformed', async () => {
    const proxy = await startStrictProxy({ claude: await startStrict('anthropic') });
    for (const route of Object.values(ROUTES)) {
      const { status, text } = await proxy.call('POST', route, { model: 'auto', messages: [7], input: [7] });
      expect({ status, text }).toEqual({ status: 400, text: expect.stringMatching(/(messages|input)\[0\]/) });
    }
  });
});
