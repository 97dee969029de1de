import { describe, expect, it } from 'vitest';
import { describeWithRecordings, loadRecordings } from '../../support/recordings.ts';
import { ownerOf } from '../../support/strict/index.ts';
import { chat, chatCall, messages, user } from './samples.ts';
import { startStrict, startStrictProxy } from './strict-proxy.ts';
import { targetOf } from './translate.ts';

const ODD = '"future" : {"id": 12345678901234567891, "ratio": 1.50, "name": "\\u00e9"}';
const QUESTION = '{"role": "user",  "content": "Hi", "future": 1.0}';

describe('a request to a target of its own protocol', () => {
  it.each([
    ['openai-chat', `"messages": [${QUESTION}]`],
    ['openai-responses', `"input": [${QUESTION}]`],
    ['anthropic', `"max_tokens": 10, "messages": [${QUESTION}]`],
    [
      'ollama',
      `"messages": [${QUESTION}], "tools": [{"function": {"name": "a.b", "parameters": {"$schema": "s"}}}]`,
    ],
  ])('keeps every byte but the name of the model: %s', (protocol, history) => {
    const { translate, model } = targetOf(protocol, { preset: null });
    const request = `{"model":"auto", ${history}, ${ODD}}`;
    expect(translate(protocol, request).text).toBe(request.replace('auto', model));
  });

  it('keeps the bytes of the messages around a repair', () => {
    const request = `{"model":"auto","messages":[${QUESTION},${JSON.stringify(chatCall('a'))},${QUESTION}], ${ODD}}`;
    const { text, body } = targetOf('openai-chat').translate('openai-chat', request);
    expect(body.messages).toHaveLength(4);
    expect(text.split(QUESTION)).toHaveLength(3);
    expect(text).toContain(ODD);
  });

  it.each([
    [
      'openai-chat',
      `"tools": [{"type": "function", "function": {"name": "a.b", ${ODD}}}], "tool_choice": {"type": "function", "function": {"name": "a.b"}}, "messages": [${QUESTION}]`,
    ],
    [
      'openai-responses',
      `"tools": [{"type": "function", "name": "a.b", ${ODD}}], "tool_choice": {"type": "allowed_tools", "mode": "auto", "tools": [{"type": "function", "name": "a.b"}]}, "input": [${QUESTION}]`,
    ],
    [
      'anthropic',
      `"max_tokens": 10, "tools": [{"name": "a.b", "input_schema": {"type": "object"}, ${ODD}}], "tool_choice": {"type": "tool", "name": "a.b"}, "messages": [${QUESTION}]`,
    ],
  ])("keeps every byte around a tool's alias: %s", (protocol, fields) => {
    const { translate, model } = targetOf(protocol, { preset: null });
    const request = `{"model":"${model}", ${fields}, ${ODD}}`;
    const { text, aliases } = translate(protocol, request, { isChecked: false });
    const [alias] = aliases.keys();
    expect(alias).toMatch(/^a_b_\w+$/);
    expect(text).toBe(request.replaceAll('a.b', alias));
  });

  it('keeps unknown fields when a kind of tool has it built afresh', () => {
    const request = chat({ tools: [{ type: 'custom', custom: { name: 'patch' } }], future: { on: true } });
    expect(targetOf('deepseek').translate('openai-chat', request)).toMatchObject({
      body: { tools: [{ type: 'function' }], future: { on: true } },
      dropped: [],
    });
  });

  it('keeps its beta headers, which no other protocol is sent', async () => {
    const [claude, gemini] = [await startStrict('anthropic'), await startStrict('gemini')];
    claude.script({ fail: 529 });
    const proxy = await startStrictProxy({ claude, gemini });
    const headers = { 'anthropic-beta': 'context-management-2025-06-27' };
    const body = messages({ messages: [user], context_management: { edits: [] } });
    expect((await proxy.ask('anthropic', { body, headers })).text).toBe('Hello from gemini.');
    expect(claude.requests[0]).toMatchObject({
      headers,
      body: { context_management: {} },
      rejection: undefined,
    });
    expect(gemini.requests[0].headers).not.toHaveProperty('anthropic-beta');
  });
});

describeWithRecordings('a request that a real provider accepted', () => {
  const accepted = loadRecordings().filter(({ request, status }) => request && status === 200);

  it.each(accepted)('reaches a provider with no preset as it was: $name', ({ protocol, request }) => {
    const { translate } = targetOf(ownerOf(protocol), { preset: null, model: request.model });
    expect(translate(protocol, request).body).toEqual(request);
  });
});
