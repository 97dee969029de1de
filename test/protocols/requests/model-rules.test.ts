import { describe, expect, it } from 'vitest';
import { targetOf } from './translate.ts';

const messages = [{ role: 'user', content: 'Hello' }];
const tools = ['read', 'write'].map((name) => ({
  type: 'function',
  function: { name, parameters: { type: 'object' } },
}));
const FORCED = { messages, tools, tool_choice: { type: 'function', function: { name: 'read' } } };

function sent(preset: string, model: string, client, request: object) {
  const flavour = preset === 'anthropic' ? 'anthropic' : 'openai-chat';
  return targetOf(flavour, { preset, model }).translate(client, request, { isChecked: false });
}

const THINKING_OFF = { messages, max_tokens: 100, thinking: { type: 'disabled' } };
const effort = (word: string) => ({ input: 'Hello', reasoning: { effort: word } });
const thinkingOf = ({ body: { thinking, reasoning_effort } }) => ({ thinking, reasoning_effort });

describe('thinking off', () => {
  it.each([
    ['claude-fable-5-1', 'adaptive'],
    ['claude-haiku-5-5', 'disabled'],
  ])('at %s is %s', (model, type) => {
    expect(sent('anthropic', model, 'anthropic', THINKING_OFF).body.thinking).toEqual({ type });
    expect(sent('anthropic', model, 'openai-responses', effort('none')).body.thinking).toEqual({ type });
  });

  it.each([
    ['gemini', 'gemini-3.8-flash', { reasoning_effort: 'low' }],
    ['zai', 'glm-5.3', { reasoning_effort: 'low' }],
    ['moonshot', 'kimi-k2.7-code', {}],
  ])(
    'at %s/%s, which always thinks, is the least that it takes, and the log says so',
    (preset, model, fields) => {
      const prepared = sent(preset, model, 'anthropic', THINKING_OFF);
      expect(thinkingOf(prepared)).toEqual(fields);
      expect(prepared.dropped).toContain('thinking off');
      expect(thinkingOf(sent(preset, model, 'openai-chat', { messages, reasoning_effort: 'none' }))).toEqual(
        fields,
      );
    },
  );

  it('at a model with a switch is that switch', () => {
    expect(thinkingOf(sent('zai', 'glm-5.2', 'anthropic', THINKING_OFF))).toEqual({
      thinking: { type: 'disabled' },
    });
  });
});

describe('an effort', () => {
  it.each([
    ['deepseek', 'deepseek-v4-pro', 'max', 'max'],
    ['zai', 'glm-5.3', 'medium', 'high'],
    ['moonshot', 'kimi-k3', 'low', 'low'],
  ])('reaches %s/%s: %s as %s', (preset, model, asked, word) => {
    expect(sent(preset, model, 'openai-responses', effort(asked)).body.reasoning_effort).toBe(word);
  });

  it('is named in the log when the model has only a switch', () => {
    const prepared = sent('zai', 'glm-4.7', 'openai-responses', effort('high'));
    expect(thinkingOf(prepared)).toEqual({ thinking: { type: 'enabled' } });
    expect(prepared.dropped).toContain('reasoning effort');
  });
});

describe('a forced tool', () => {
  it('stays forced at claude-haiku-5-5', () => {
    expect(sent('anthropic', 'claude-haiku-5-5', 'openai-chat', FORCED).body.tool_choice.type).toBe('tool');
  });

  it.each([
    ['anthropic', 'claude-fable-5-1'],
    ['openrouter', 'anthropic/claude-fable-5.1'],
    ['moonshot', 'kimi-k2.7-code'],
  ])('is asked for in words at %s/%s', (preset, model) => {
    const { body, text, dropped } = sent(preset, model, 'openai-chat', FORCED);
    expect(body.tool_choice.type ?? body.tool_choice).toBe('auto');
    expect(text).toContain('You must answer by calling the tool read');
    expect(dropped).toContain('enforcement of tool_choice');
  });
});
