import { expect, it } from 'vitest';
import { replies, startProvider, startTestProxy } from '../support/harness.ts';
import { describeWithRecordings, loadRecordings } from '../support/recordings.ts';

const KINDS: Record<string, string> = {
  'anthropic-400-context': 'overflow',
  'anthropic-401': 'auth',
  'anthropic-404': 'not_found',
  'azure-chat-429': 'rate_limit',
  'deepseek-chat-400-context': 'overflow',
  'gemini-400-bad-key': 'auth',
  'gemini-429-token-limit': 'rate_limit',
  'groq-chat-200-error-stream': 'refusal',
  'groq-chat-400-tool-use-failed': 'refusal',
  'huggingface-chat-502-html': 'outage',
  'llamacpp-chat-400-context': 'overflow',
  'mistral-chat-401': 'auth',
  'ollama-chat-400-context': 'overflow',
  'ollama-native-404': 'not_found',
  'openai-chat-400-developer-role': 'repairable',
  'openai-chat-400-max-tokens': 'repairable',
  'openai-chat-401': 'auth',
  'openai-chat-404': 'not_found',
  'openai-responses-200-error-quota-stream': 'quota',
  'openai-responses-400-context': 'overflow',
  'openai-responses-429-quota': 'quota',
  'openrouter-chat-200-error-stream': 'repairable',
  'openrouter-chat-200-error': 'repairable',
  'openrouter-chat-400-context': 'overflow',
  'openrouter-chat-429': 'rate_limit',
  'vertex-200-unexpected-tool-call': 'refusal',
  'vertex-400-context': 'overflow',
  'xai-responses-400-bad-key': 'auth',
};

describeWithRecordings('errors that real providers sent', () => {
  const errors = loadRecordings().filter((recording) => recording.expect.error);

  it('are all listed here', () => {
    expect(errors.map(({ name }) => name).sort()).toEqual(Object.keys(KINDS).sort());
  });

  it.each(errors)(
    '$name is told from the other kinds',
    async ({ name, protocol, status, headers, body, stream }) => {
      const provider = await startProvider(replies(status, body, headers));
      const proxy = await startTestProxy({
        providers: { real: { protocol, base_url: provider.baseUrl } },
        governance: { max_retries: 0 },
      });
      const messages = [
        { role: 'developer', content: 'Be brief' },
        { role: 'user', content: 'Hello' },
      ];
      await proxy.chat({ model: 'real/m', messages, max_tokens: 10, stream });
      const [request] = (await proxy.admin('GET', '/admin/requests')).body.requests;
      expect(request.attempts[0].outcome).toBe(KINDS[name]);
    },
  );
});
