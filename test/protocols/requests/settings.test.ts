import { describe, expect, it } from 'vitest';
import { geminiTurn } from '../../support/clients/gemini.ts';
import { PROTOCOLS } from '../../support/clients/index.ts';
import { ownerOf } from '../../support/strict/index.ts';
import { chat, messages, responses } from './samples.ts';
import { accepted, TARGETS, targetOf } from './translate.ts';

const PLAIN = {
  'openai-chat': chat(),
  'openai-responses': responses(),
  anthropic: messages(),
  ollama: chat(),
  gemini: { contents: [geminiTurn('Hi')] },
};
const LEVELS = [{ level: 'off' }, { level: 'enabled', budget_tokens: 2048 }, { level: 'adaptive' }];

const claudeThinks = (type, rest = {}) => ({ thinking: { type, ...rest } });
const onBudget = claudeThinks('enabled', { budget_tokens: 2048 });
const adaptive = claudeThinks('adaptive');
const googleThinks = (thinkingConfig) => ({ generationConfig: { thinkingConfig } });
const effort = (word) => ({ reasoning_effort: word });

/** What a target is sent for each of the three levels. */
const THINKING = [
  ['anthropic', 'claude-sonnet-4-5', claudeThinks('disabled'), onBudget, claudeThinks('enabled')],
  ['anthropic', 'claude-sonnet-4-6', claudeThinks('disabled'), onBudget, adaptive],
  [
    'anthropic',
    'claude-opus-4-7',
    claudeThinks('disabled'),
    { ...adaptive, output_config: { effort: 'low' } },
    adaptive,
  ],
  ['anthropic', 'claude-sonnet-5-5', claudeThinks('between_tools'), adaptive, adaptive],
  ['anthropic', 'claude-opus-5-5', { ...adaptive, output_config: { effort: 'low' } }, adaptive, adaptive],
  ['openai-chat', 'gpt-5', effort('minimal'), effort('low'), effort(undefined)],
  ['openai-chat', 'gpt-4o', effort(undefined), effort(undefined), effort(undefined)],
  [
    'openai-responses',
    'gpt-5.5',
    { reasoning: { effort: 'none' } },
    { reasoning: { effort: 'low' } },
    { reasoning: {} },
  ],
  ['gemini', 'gemini-3-pro-preview', effort('low'), effort('low'), effort(undefined)],
  [
    'gemini-native',
    'gemini-3-pro-preview',
    googleThinks({ thinkingLevel: 'LOW' }),
    googleThinks({ thinkingLevel: 'LOW', includeThoughts: true }),
    googleThinks({ includeThoughts: true }),
  ],
  [
    'gemini-native',
    'gemini-2.5-flash',
    ...[0, 2048, -1].map((thinkingBudget) => googleThinks({ thinkingBudget })),
  ],
  [
    'gemini-native',
    'gemini-2.5-pro',
    ...[128, 2048, -1].map((thinkingBudget) => googleThinks({ thinkingBudget })),
  ],
  ['mistral', 'mistral-small-latest', effort('none'), effort('high'), effort(undefined)],
  ['deepseek', 'deepseek-v4-pro', claudeThinks('disabled'), claudeThinks('enabled'), claudeThinks('enabled')],
  ['ollama', 'qwen3:8b', { think: false }, { think: true }, { think: undefined }],
];

describe.each(PROTOCOLS)('the config, for a client of %s', (client) => {
  it.each(THINKING)('tells %s %s how to think', (flavour, model, ...expected) => {
    for (const [index, thinking] of LEVELS.entries()) {
      const sent = accepted(targetOf(flavour, { model, config: { thinking } }), client, PLAIN[client]);
      const blanks = { reasoning_effort: undefined, think: undefined };
      expect({ ...blanks, ...sent }, thinking.level).toMatchObject(expected[index]);
    }
  });

  it("replaces the request's settings with its params", () => {
    const config = { params: { temperature: 0.2, max_tokens: 500, stop: 'END' } };
    const send = (flavour, model?) => accepted(targetOf(flavour, { model, config }), client, PLAIN[client]);
    expect(send('openai-chat')).toMatchObject({ temperature: 0.2, max_tokens: 500, stop: ['END'] });
    expect(send('anthropic')).toMatchObject({ temperature: 0.2, max_tokens: 500, stop_sequences: ['END'] });
    expect(send('ollama').options).toMatchObject({ temperature: 0.2, num_predict: 500, stop: ['END'] });
    expect(send('gemini-native').generationConfig).toEqual({
      temperature: 0.2,
      maxOutputTokens: 500,
      stopSequences: ['END'],
    });
    expect(send('openai-responses', 'gpt-4.1')).toMatchObject({ temperature: 0.2, max_output_tokens: 500 });
    expect(send('openai-chat', 'gpt-5')).toMatchObject({ max_completion_tokens: 500 });
  });

  it.each(PROTOCOLS)("puts the agent's prompt before the client's own for %s", (protocol) => {
    const opening = { messages: [{ role: 'system', content: 'Own.' }, ...chat().messages] };
    const own =
      {
        anthropic: { system: 'Own.' },
        'openai-responses': { instructions: 'Own.' },
        gemini: { systemInstruction: { parts: [{ text: 'Own.' }] } },
      }[client] ?? opening;
    const target = targetOf(ownerOf(protocol), { systemPrompt: 'Agent.' });
    for (const [request, words] of [
      [{ ...PLAIN[client], ...own }, ['Agent.', 'Own.']],
      [PLAIN[client], ['Agent.']],
    ]) {
      const sent = accepted(target, client, request);
      const system = [
        sent.system,
        sent.instructions,
        sent.systemInstruction,
        (sent.messages ?? sent.input)?.[0],
      ];
      expect(JSON.stringify(system).match(/Agent\.|Own\./g)).toEqual(words);
    }
  });
});

describe("a request's own settings", () => {
  it("carry Claude Code's effort to OpenAI, and none of Anthropic's fields", () => {
    const request = messages({
      thinking: { type: 'adaptive' },
      output_config: { effort: 'xhigh' },
      metadata: { user_id: 'u' },
    });
    const { body, dropped, rejection } = targetOf('openai-responses').translate('anthropic', request);
    expect(rejection).toBeUndefined();
    expect(body.reasoning.effort).toBe('xhigh');
    expect(dropped).toEqual(['metadata']);
    expect(accepted(targetOf('openai-chat', { model: 'gpt-5' }), 'anthropic', request).reasoning_effort).toBe(
      'high',
    );
  });

  it('stay under the limit of the target', () => {
    const target = targetOf('openai-chat', { config: { max_output: 1000 } });
    expect(accepted(target, 'anthropic', messages()).max_tokens).toBe(1000);
  });

  it('carry an output schema to every target', () => {
    const schema = { type: 'object', properties: { verdict: { type: 'string' } } };
    const request = chat({ response_format: { type: 'json_schema', json_schema: { name: 'out', schema } } });
    for (const target of TARGETS)
      expect(JSON.stringify(accepted(target, 'openai-chat', request))).toContain('verdict');
  });

  it.each([
    ['anthropic', ['seed', 'user']],
    ['openai-responses', ['seed', 'stop sequences', 'temperature', 'user']],
    ['ollama', ['user']],
  ])('are named when %s has no place for them', (flavour, names) => {
    const request = chat({ seed: 1, stop: 'END', temperature: 0, user: 'u' });
    expect(targetOf(flavour).translate('openai-chat', request).dropped.sort()).toEqual(names);
  });
});
