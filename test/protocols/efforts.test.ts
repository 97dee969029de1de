import { expect, onTestFinished, test } from 'vitest';
import { HELLO, startTestProxy } from '../support/harness';
import { startStrictProvider } from '../support/strict';

test.each([
  [
    '/v1/messages',
    { messages: HELLO, max_tokens: 100, thinking: { type: 'adaptive' }, output_config: { effort: 'high' } },
  ],
  ['/v1/responses', { input: 'Hello', reasoning: { effort: 'low' } }],
  ['/v1/chat/completions', { messages: HELLO, reasoning_effort: 'high' }],
])('the effort asked for on %s is not sent to a model that never reasons', async (path, body) => {
  const provider = await startStrictProvider('openai-chat', { model: 'gpt-4o' });
  onTestFinished(() => provider.close());
  const proxy = await startTestProxy({ providers: { p: provider.config } });
  expect(await proxy.call('POST', path, { model: 'p/gpt-4o', ...body })).toMatchObject({ status: 200 });
  expect(provider.rejections).toEqual([]);
});
