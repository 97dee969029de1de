import { describe, expect, it } from 'vitest';
import { image, PNG, startPicky, user } from './picky-provider.ts';

const text = (words: string) => ({ type: 'text', text: words });
const tokens = (count: number) => 'the quick brown fox '.repeat(count / 5);
const reasoned = (reasoning_content: string) => ({
  messages: [user(), { role: 'assistant', content: 'So.', reasoning_content }, user()],
});

describe('a later request keeps what was never refused', () => {
  it.each([
    ["Invalid 'stop': array too long.", '"e"]', { stop: [...'abcde'] }, { stop: ['END'] }],
    [
      "Invalid 'prompt_cache_key': string too long.",
      'kkk',
      { prompt_cache_key: 'kkk' },
      { prompt_cache_key: 'k' },
    ],
    [
      'messages[1].reasoning_content must not be empty',
      '"reasoning_content":""',
      reasoned(''),
      reasoned('Hm.'),
    ],
    [
      'max_tokens must be at most 1873',
      /^(?=.*fox)(?=.*"max_tokens":8000)/,
      { max_tokens: 8000, messages: [user(tokens(6000))] },
      { max_tokens: 8000 },
    ],
    [
      'Accepted: top_p. Not accepted: seed',
      '"seed"',
      { top_p: 0.5, seed: 7 },
      { top_p: 0.5, seed: 8 },
      { top_p: 0.5 },
    ],
    [
      'reasoning_effort is not supported with image input',
      /^(?=.*image_url)(?=.*effort)/,
      { reasoning_effort: 'high', messages: [user([image()])] },
      { reasoning_effort: 'high' },
    ],
  ])('after %s', async (error, refused, first, later, kept = later) => {
    const { send } = await startPicky(({ body }) => JSON.stringify(body).match(refused), error);
    expect((await send(first)).status).toBe(200);
    expect((await send(later)).sent[0]).toMatchObject(kept);
  });

  it('after a cache mark on one type of block', async () => {
    const cache_control = { type: 'ephemeral' };
    const question = user([{ ...text('Why?'), cache_control }]);
    const thinking = { type: 'thinking', thinking: 'Hm.', signature: 's', cache_control };
    const { send } = await startPicky(
      ({ body }) => body.messages[1].content[0].cache_control,
      'messages.1.content.0.thinking.cache_control: Extra inputs are not permitted',
      { protocol: 'anthropic' },
    );
    const messages = [question, { role: 'assistant', content: [thinking, text('So.')] }, user()];
    for (const calls of [2, 1]) {
      const { status, sent, last } = await send({ messages });
      expect([status, sent.length, last.body.messages[0]]).toEqual([200, calls, question]);
    }
  });
});

it('the fields that an error lists as taken are kept', async () => {
  const error = "Unsupported parameter: 'seed'. Supported parameters: temperature, top_p";
  const { send } = await startPicky(({ body }) => 'seed' in body, error);
  const taken = { temperature: 0.2, top_p: 0.5 };
  expect((await send({ ...taken, seed: 1 })).sent).toMatchObject([taken, taken]);
});

it('a passing outage costs no image', async () => {
  const error = 'Failed to pull container image, retry later';
  const { send } = await startPicky(() => true, error, { status: 500 });
  const { status, last } = await send({ messages: [user([text('See.'), image()])] });
  expect([status, last.body.messages[0].content[1]]).toEqual([503, image()]);
});

describe('a figure in an error', () => {
  it('is no output limit if lowering that was no help', async () => {
    const error = "Since March 2025 'max_tokens' is not supported. Use 'max_completion_tokens'.";
    const { send, learnt } = await startPicky(({ body }) => body.max_tokens, error);
    expect((await send({ max_tokens: 16000 })).last.body.max_completion_tokens).toBe(16000);
    expect(await learnt()).toEqual(['the output limit as max_completion_tokens']);
  });

  it('is no window if it bounds a setting', async () => {
    const { send } = await startPicky(
      ({ body }) => body.thinking?.budget_tokens > 24576,
      'The thinking budget 31999 is invalid. Please choose a value between 0 and 24576.',
      { protocol: 'anthropic' },
    );
    const thinking = { type: 'enabled', budget_tokens: 31999 };
    const { status, last } = await send({ max_tokens: 32000, thinking, messages: [user(tokens(25000))] });
    expect([status, last.body.max_tokens, last.body.thinking.budget_tokens]).toEqual([200, 32000, 24576]);
  });

  it.each(['41.250 Token, erlaubt sind 32.768.', '41 250 jetons, au plus 32 768'])(
    'is read in "%s"',
    async (error) => {
      const { send } = await startPicky(() => true, error);
      const { body } = await send({ messages: [user(tokens(40000))] });
      expect(body.error.message).toContain('41250 tokens > 32768');
    },
  );

  it('is no window if it has another unit', async () => {
    const error = 'At least one of the image dimensions exceed max allowed size: 8000 pixels';
    const { send } = await startPicky(({ body }) => JSON.stringify(body).includes(PNG), error);
    const messages = [user([text(tokens(12000)), image()])];
    expect((await send({ max_tokens: 4096, messages })).status).toBe(200);
  });
});

it.each(['Bad request. See the documentation.', '请求有误,请参考文档'])(
  '"%s" costs no document',
  async (error) => {
    const pdf = {
      type: 'file',
      file: { filename: 'a.pdf', file_data: 'data:application/pdf;base64,JVBERi0xLjQK' },
    };
    const { send } = await startPicky(({ body }) => body.future, error);
    const { status, last } = await send({ future: true, messages: [user([text('Read.'), pdf])] });
    expect([status, last.body.messages[0].content[1]]).toEqual([200, pdf]);
  },
);
