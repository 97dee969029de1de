import fc from 'fast-check';
import type { Protocol } from './clients/index.ts';
import { ANSWER_FORMATS, completeTurn } from './strict/answers/index.ts';
import type { Flavour, ScriptedAnswer } from './strict/types.ts';

/** Text that looks like framing, needs escapes, or takes several bytes a character. */
const AWKWARD = [
  '\n',
  '\n\n',
  '\r',
  '"',
  '\\',
  'data: [DONE]',
  '"sequence_number":1',
  '$&',
  '\u2028',
  '\0',
  '}',
];
const words = fc
  .array(fc.constantFrom('a', 'word ', ' ', 'é', '漢', '😀', ...AWKWARD), { maxLength: 8 })
  .map((pieces) => pieces.join(''));

const value = fc.oneof(
  words,
  fc.integer(),
  fc.boolean(),
  fc.constant(null),
  fc.array(words, { maxLength: 2 }),
);
const call = fc.record({
  name: fc.constantFrom('read_file', 'run-command'),
  arguments: fc.dictionary(words, value, { maxKeys: 3, noNullPrototype: true }),
});

export const generatedAnswer = fc.record({
  reasoning: words,
  text: words,
  calls: fc.array(call, { maxLength: 3 }),
  usage: fc.record({ input: fc.nat(200_000), output: fc.nat(30_000) }),
});

export const pieceSizes = fc.array(fc.integer({ min: 1, max: 120 }), { minLength: 1, maxLength: 6 });

/** For each protocol, a provider and a request that make it show its reasoning and its usage. */
const SHOWS_ALL: Record<Protocol, [Flavour, object]> = {
  'openai-chat': ['deepseek', { model: 'deepseek-v4-flash', stream_options: { include_usage: true } }],
  'openai-responses': [
    'openai-responses',
    { model: 'gpt-5.5', reasoning: { summary: 'auto' }, include: ['reasoning.encrypted_content'] },
  ],
  anthropic: [
    'anthropic',
    { model: 'claude-sonnet-4-5', thinking: { type: 'enabled', budget_tokens: 1024 } },
  ],
  ollama: ['ollama', { model: 'qwen3:8b' }],
  gemini: [
    'gemini-native',
    { model: 'gemini-2.5-pro', generationConfig: { thinkingConfig: { includeThoughts: true } } },
  ],
};

/** An answer as a provider sends it, written by the test providers and not by Turnout. */
export function wireOf(protocol: Protocol, answer: ScriptedAnswer) {
  const [flavour, request] = SHOWS_ALL[protocol];
  const turn = completeTurn(flavour, 'account', request, answer);
  const { frames, ending } = ANSWER_FORMATS[protocol].stream(turn);
  const whole = JSON.stringify(ANSWER_FORMATS[protocol].whole(turn));
  return { whole, stream: [...frames, ...ending].join(''), unfinished: frames.join('') };
}
