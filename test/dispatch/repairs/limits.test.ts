import { describe, expect, it } from 'vitest';
import { readOverflow } from '../../../src/health/token-figures.ts';
import { fails, says, startChain } from '../../support/harness.ts';
import { startPicky, user } from './picky-provider.ts';

const ofTokens = (tokens: number) => [user('word'.repeat(tokens))];
const limitsOf = ({ sent }) => sent.map((body) => body.max_tokens);

describe('a cap on output', () => {
  it.each([
    'Range of max_tokens should be [1, 8192]',
    'max_tokens参数非法：限制数值范围[1,8192]',
    'Höchstens 8192 erlaubt, nicht 32000.',
    'maxOutputTokens value of 32000 but the supported range is from 1 (inclusive) to 8193 (exclusive)',
    'max_tokens: at most 8,192 (request id: 20261224093000123)',
    'Nein.',
  ])('is found and remembered after "%s"', async (message) => {
    const { send } = await startPicky(({ body }) => body.max_tokens > 8192, message);
    expect(limitsOf(await send({ max_tokens: 32_000 }))).toEqual([32_000, 8192]);
    expect(limitsOf(await send({ max_tokens: 32_000 }))).toEqual([8192]);
    expect(limitsOf(await send({ max_tokens: 100 }))).toEqual([100]);
  });

  it('that credit sets is met for this request alone, if it is of use', async () => {
    const message = (tokens) =>
      `This request requires more credits, or fewer max_tokens. You requested up to 32000 tokens, but can only afford ${tokens}.`;
    const { send, learnt } = await startPicky(({ body }) => body.max_tokens > 25_000, message(25_000), {
      status: 402,
    });
    expect(limitsOf(await send({ max_tokens: 32_000 }))).toEqual([32_000, 25_000]);
    expect(await learnt()).toEqual([]);
    const poor = await startPicky(() => true, message(300), { status: 402 });
    expect(await poor.send({ max_tokens: 32_000 })).toMatchObject({ status: 424, sent: [{}] });
  });
});

const SHARED_WINDOW = [
  "This model's maximum context length is 32768 tokens. However, you requested 41000 tokens (9000 in the messages, 32000 in the completion).",
  "'max_tokens' or 'max_completion_tokens' is too large: 32000. This model's maximum context length is 32768 tokens and your request has 9000 input tokens (32000 > 32768 - 9000).",
  "This model's maximum context length is 32768 tokens. However, you requested 32000 output tokens and your prompt contains at least 769 input tokens, for a total of at least 32769 tokens.",
  'input length and `max_tokens` exceed context limit: 9000 + 32000 > 32768, decrease input length',
  "This endpoint's maximum context length is 32768 tokens. However, you requested about 41000 tokens (8000 of text input, 1000 of tool input, 32000 in the output).",
  '`inputs` tokens + `max_new_tokens` must be <= 32768. Given: 9000 `inputs` tokens and 32000 `max_new_tokens`',
  'Your request exceeded model token limit: 32768 (requested: 41000)',
  'La demande compte 41000 jetons, or la limite est de 32768.',
];

describe('a window that holds the prompt, but not the output as well', () => {
  const overflows = ({ body }) => body.max_tokens + body.messages[0].content.length / 4 > 32_768;

  it.each(SHARED_WINDOW)('has the limit cut to the room left after "%s"', async (message) => {
    const { send } = await startPicky(overflows, message);
    const request = { max_tokens: 32_000, messages: ofTokens(9000) };
    const first = await send(request);
    expect([first.status, first.sent.length]).toEqual([200, 2]);
    expect(first.last.body.max_tokens).toBeGreaterThan(20_000);
    expect((await send(request)).sent).toHaveLength(1);
    expect(limitsOf(await send({ max_tokens: 32_000 }))).toEqual([32_000]);
  });

  it('needs no refusal when it is known', async () => {
    const agent = { models: [{ provider: 'a', model: 'm', max_context: 32_768 }] };
    const { send } = await startPicky(overflows, 'Nein.', { agent });
    expect(limitsOf(await send({ max_tokens: 32_000, messages: ofTokens(9000) }))).toEqual([22_528]);
  });
});

describe('an overflow', () => {
  it.each([
    ["The input (40123 tokens) is longer than the model's context length (32768 tokens).", 40_123, 32_768],
    ['Invalid request: Your request exceeded model token limit: 32768', 40_004, 32_768],
    ['Range of input length should be [1, 30720]', 40_004, 30_720],
    ['invalid params, context window exceeds limit (2013)', 40_004, 36_003],
    [
      'The number of tokens to keep from the initial prompt is greater than the context length',
      40_004,
      36_003,
    ],
    ['Input length 40123 exceeds the maximum allowed input length of 32768 tokens', 40_123, 32_768],
    ['입력이 40,123 토큰입니다. 한도는 32,768 입니다.', 40_123, 32_768],
    ['Eingabe zu lang, erlaubt sind 32768.', 40_004, 32_768],
  ])('"%s" goes to a larger target, else makes the client compact', async (message, tokens, limit) => {
    const { proxy, a } = await startChain({ a: fails(400, message), b: says('From b') });
    const request = { max_tokens: 1000, messages: ofTokens(40_000) };
    expect((await proxy.chat(request)).text).toContain('From b');
    expect(a.requests).toHaveLength(1);
    const { status, body } = await proxy.chat({ ...request, model: 'a/m' });
    expect([status, body.error.message]).toEqual([
      400,
      expect.stringContaining(`${tokens} tokens > ${limit} maximum`),
    ]);
  });

  it('is told by the known window where the words say nothing', async () => {
    const agent = { models: [{ provider: 'a', model: 'm', max_context: 8000 }] };
    const { send } = await startPicky(() => true, 'Nein.', { agent });
    expect((await send({ messages: ofTokens(10_000) })).body.error.message).toContain('10004 tokens > 8000');
  });

  it("gives the prompt's own length, and not the output limit, as its figure", () => {
    const message =
      'maximum context length is 32768 tokens. However, you requested 72123 tokens (40123 in the messages, 32000 in the completion)';
    expect(readOverflow(message, { estimate: 10, outputLimit: 32_000 })).toEqual({
      prompt: 40_123,
      window: 32_768,
      isExact: true,
    });
  });
});
