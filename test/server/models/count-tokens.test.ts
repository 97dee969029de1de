import Anthropic from '@anthropic-ai/sdk';
import { describe, expect, it } from 'vitest';
import {
  CLIENT_KEY,
  eventually,
  FakeClock,
  fails,
  hangs,
  replies,
  says,
  startChain,
} from '../../support/harness.ts';

const providers = { only: { protocol: 'anthropic' } };
const messages = [{ role: 'user' as const, content: 'word '.repeat(800) }];

async function count(url: string, request: object = {}) {
  const client = new Anthropic({ baseURL: url, apiKey: CLIENT_KEY, authToken: null, maxRetries: 0 });
  return (await client.beta.messages.countTokens({ model: 'auto', messages, ...request })).input_tokens;
}

describe('counting tokens', () => {
  it('asks an Anthropic target, with its system prompt and without what only generation takes', async () => {
    const target = { provider: 'only', model: 'm', params: { temperature: 0.2, max_tokens: 100 } };
    const agent = { models: [target], system_prompt: 'Be brief.' };
    const { proxy, only } = await startChain(
      { only: replies(200, { input_tokens: 77 }) },
      { providers, agent },
    );
    expect(await count(proxy.url)).toBe(77);
    const [received] = only.requests;
    expect(received?.url).toBe('/v1/messages/count_tokens');
    expect(received?.headers).toMatchObject({
      'x-api-key': 'sk-secret-only',
      'anthropic-beta': expect.stringContaining('token-counting'),
    });
    expect(received?.body).toEqual({ model: 'm', messages, system: [{ type: 'text', text: 'Be brief.' }] });
    expect((await proxy.stats()).models['only/m']?.samples ?? 0).toBe(0);
  });

  it('estimates for any other target, with an image as an image and not as its base64', async () => {
    const { proxy, only } = await startChain({ only: says('Hi') });
    const source = { type: 'base64', media_type: 'image/png', data: 'A'.repeat(400_000) };
    expect(await count(proxy.url)).toBeCloseTo(1000, -2);
    expect(
      await count(proxy.url, { messages: [{ role: 'user', content: [{ type: 'image', source }] }] }),
    ).toBeLessThan(2000);
    expect(only.requests).toEqual([]);
  });

  it.each([404, 429, 500])(
    'estimates after a %i, which does not keep the target from chat',
    async (status) => {
      const governance = { failure_threshold: 1 };
      const { proxy, only } = await startChain({ only: fails(status) }, { providers, governance });
      expect(await count(proxy.url)).toBeCloseTo(1000, -2);
      expect(only.requests).toHaveLength(1);
      expect((await proxy.admin('GET', '/admin/health')).body.agents.build).toMatchObject([
        { available: true },
      ]);
    },
  );

  it('estimates when the target is slow', async () => {
    const clock = new FakeClock();
    const { proxy, only } = await startChain({ only: hangs }, { providers, clock });
    const counted = count(proxy.url);
    await eventually(() => expect(only.requests).toHaveLength(1));
    await clock.advance(10_000);
    expect(await counted).toBeCloseTo(1000, -2);
  });

  it("refuses an unknown model in Anthropic's shape", async () => {
    const { proxy } = await startChain({ only: hangs });
    await expect(count(proxy.url, { model: 'nope' })).rejects.toMatchObject({
      error: { error: { type: 'not_found_error' } },
    });
  });
});
