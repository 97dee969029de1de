import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { InexpressibleError } from '../../../src/protocols/client-error.ts';
import { replies, says, startChain } from '../../support/harness.ts';
import { describeWithRecordings } from '../../support/recordings.ts';
import { accepted, targetOf } from './translate.ts';

function load(name: string) {
  const folder = join(process.env.TURNOUT_TEST_DATA ?? '', 'recordings-misread');
  return JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));
}

function crossed(name: string, flavour: string) {
  const { protocol, request } = load(name);
  return accepted(targetOf(flavour), protocol, request);
}

describeWithRecordings('a recorded request that departs from its protocol', () => {
  it.each([
    'anthropic-assistant-first',
    'mistral-chat-prompt-cache-key',
    'mistral-chat-thinking-in-history',
    'mistral-chat-user-after-tool',
    'openai-responses-temperature-effort-none',
    'xai-responses-reasoning-ids',
  ])('reaches the provider that took it unchanged: %s', (name) => {
    const { protocol, provider, request } = load(name);
    for (const preset of [provider, null]) {
      const { body } = targetOf(protocol, { preset, model: request.model }).translate(protocol, request, {
        isChecked: false,
      });
      expect(body).toEqual(request);
    }
  });

  it('has arguments of null as none', () => {
    expect(
      crossed('groq-chat-null-arguments-followup', 'groq').messages[2].tool_calls[0].function.arguments,
    ).toBe('{}');
    expect(crossed('groq-chat-null-arguments-followup', 'anthropic').messages[1].content[0].input).toEqual(
      {},
    );
  });

  it('crosses protocols with all that it asks', () => {
    expect(crossed('cerebras-chat-empty-schema-name', 'openai-responses').text.format.name).toBe('output');
    expect(
      crossed('together-chat-schema-beside-type', 'openai-responses').text.format.schema.required,
    ).toEqual(['is_fruit']);
    expect(crossed('mistral-chat-document-url', 'anthropic').messages[0].content[1]).toMatchObject({
      type: 'document',
      source: { type: 'url' },
    });
    expect(crossed('mistral-chat-thinking-in-history', 'anthropic').messages[1].content).toMatchObject([
      { text: '5 + 3 equals 8.' },
    ]);
    expect(crossed('mistral-chat-tool-choice-any', 'openai-responses').tool_choice).toBe('required');
  });

  it('has no file but a PDF sent to chat', () => {
    expect(() => crossed('openai-responses-docx', 'openai-chat')).toThrow(InexpressibleError);
  });
});

describeWithRecordings('a recorded error', () => {
  it.each([
    ['cerebras-chat-403-no-images', 'refusal', 'closed', 403, 'Multimodal is not enabled'],
    ['deepseek-chat-400-unknown-model', 'not_found', 'open', 424, 'check the model name'],
    ['llamacpp-chat-500-context', 'overflow', 'closed', 400, 'prompt is too long'],
    ['llamacpp-chat-500-no-images', 'refusal', 'closed', 400, 'image input is not supported'],
    ['mistral-chat-400-no-images', 'refusal', 'closed', 400, 'Image input is not enabled'],
    ['pollinations-chat-400-nested-message', 'bad_request', 'closed', 400, 'Invalid image data'],
  ])('%s counts as %s', async (name, outcome, state, statusAlone, wordsAlone) => {
    const { request, status, body, headers } = load(name);
    const { proxy } = await startChain(
      { a: replies(status, body, headers), b: says('From b') },
      { agent: { failure_threshold: 1 } },
    );
    expect((await proxy.chat({ ...request, model: 'auto' })).text).toContain('From b');
    const [{ attempts }] = (await proxy.admin('GET', '/admin/requests')).body.requests;
    expect([attempts.length, attempts[0].outcome, (await proxy.breakers())['build:a:m']]).toEqual([
      2,
      outcome,
      state,
    ]);
    const alone = await proxy.chat({ ...request, model: 'a/m' });
    expect([alone.status, alone.body.error.message]).toEqual([
      statusAlone,
      expect.stringContaining(wordsAlone),
    ]);
  });
});
