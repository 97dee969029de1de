import { describe, expect, it } from 'vitest';
import { startTestProxy } from '../../support/harness.ts';
import { FLAVOUR_NAMES } from '../../support/strict/index.ts';
import { startStrict } from './strict-proxy.ts';

const user = { role: 'user', content: 'Hi' };
const call = { id: 'call_1', type: 'function', function: { name: 'read', arguments: '{}' } };
const said = { role: 'assistant', content: null, tool_calls: [call] };
const result = { role: 'tool', tool_call_id: 'call_1', content: 'A' };
const toolWith = (schema) => ({
  type: 'function',
  function: { name: 'read', parameters: { type: 'object', properties: { path: schema } } },
});

const REQUESTS = {
  'a tool loop': { messages: [user, said, result, user], tools: [toolWith({ exclusiveMinimum: 0 })] },
  "another provider's answer": {
    messages: [user, { ...said, refusal: null, reasoning_content: 'Hm.' }, result],
  },
  'system text': {
    messages: [{ role: 'developer', content: 'Be brief.' }, user, { role: 'assistant', content: 'So' }],
  },
  'tools of all kinds': {
    tools: [toolWith({ type: 'array' }), { type: 'custom', custom: { name: 'patch' } }],
  },
  'a forced tool': { tools: [toolWith({ type: 'string' })], tool_choice: 'required' },
  settings: { max_completion_tokens: 100, store: false, seed: 1, reasoning_effort: 'low' },
};

async function startWithoutPreset(flavour, options = {}) {
  const provider = await startStrict(flavour, options);
  const providers = { work: { ...provider.config, preset: undefined } };
  const proxy = await startTestProxy({
    providers,
    agents: { build: { models: [`work/${provider.model}`] } },
  });
  return { provider, proxy };
}

describe('a provider with no preset teaches Turnout its rules, and is not asked wrongly twice', () => {
  it.each(FLAVOUR_NAMES)('%s', async (flavour) => {
    const provider = await startStrict(flavour);
    // What is learnt belongs to an address and its headers, so each request meets a provider that is new.
    const configs = Object.keys(REQUESTS).map((name, index) => [
      `p${index}`,
      { ...provider.config, preset: undefined, headers: { 'x-case': name } },
    ]);
    const proxy = await startTestProxy({ providers: Object.fromEntries(configs) });
    for (const [index, [name, fields]] of Object.entries(REQUESTS).entries()) {
      const request = { ...fields, model: `p${index}/${provider.model}` };
      const first = await proxy.chat(request);
      expect.soft(first.status, `${name}: ${provider.rejections.at(-1)}`).toBe(200);
      expect.soft((await proxy.chat(request)).headers.get('x-turnout-attempts'), name).toBe('1');
    }
  });

  it.each(['anthropic', 'openai-chat'])(
    'replaces half of a character from a client of %s',
    async (client) => {
      const { provider, proxy } = await startWithoutPreset('anthropic');
      const message =
        'The request body is not valid JSON: no low surrogate in string: line 1 column 9 (char 8)';
      provider.script({ fail: 400, message });
      const messages = [{ role: 'user', content: 'Cut \ud83d, whole 😀, spelt \\ud83d' }];
      await proxy.ask(client, { body: { messages } });
      expect(provider.requests).toHaveLength(2);
      expect(JSON.stringify(provider.requests[1].body)).toContain('Cut \ufffd, whole 😀, spelt \\\\ud83d');
    },
  );

  it('renames the output limit', async () => {
    const { provider, proxy } = await startWithoutPreset('openai-chat', { model: 'gpt-5' });
    await proxy.ask('anthropic', { body: { max_tokens: 16 } });
    await proxy.ask('anthropic', { body: { max_tokens: 16 } });
    expect(provider.requests.map(({ body }) => body.max_completion_tokens)).toEqual([undefined, 16, 16]);
  });

  it.each([
    'max_tokens is too large: 32000. This model supports at most 8192 completion tokens, whereas you provided 32000.',
    'Invalid max_tokens value, the valid range of max_tokens is [1, 8192]',
    '`max_tokens` must be less than or equal to `8192`, the maximum value for `max_tokens` is less than the `context_window` for this model',
    'max_tokens: 32000 > 8192, which is the maximum allowed number of output tokens for this model',
  ])('lowers the output limit after "%s"', async (message) => {
    const { provider, proxy } = await startWithoutPreset('openai-chat');
    provider.respond = ({ body }) => (body.max_tokens > 8192 ? { fail: 400, message } : { text: 'Fine.' });
    await proxy.ask('anthropic', { body: { max_tokens: 32_000 } });
    await proxy.ask('anthropic', { body: { max_tokens: 32_000 } });
    expect(provider.requests.map(({ body }) => body.max_tokens)).toEqual([32_000, 8192, 8192]);
  });
});
