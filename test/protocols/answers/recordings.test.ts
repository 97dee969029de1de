import { expect, it } from 'vitest';
import { asExpectation, PROTOCOLS, type Protocol } from '../../support/clients/index.ts';
import { shared } from '../../support/lifetime.ts';
import { describeWithRecordings, loadRecordings, type Recording } from '../../support/recordings.ts';
import { startReplay } from '../../support/replay.ts';

/** Primes, so that the cuts fall everywhere: inside names, escapes and characters. */
const PIECE_SIZES = [1, 7, 61, 3, 251, 13, 509];

/** For each failed exchange: its row of the failure table, and the status that a client gets with no fallback. */
const FAILURES: Record<string, [string, number]> = {
  'anthropic-400-context': ['overflow', 400],
  'anthropic-401': ['auth', 424],
  'anthropic-404': ['not_found', 424],
  'azure-chat-429': ['rate_limit', 429],
  'deepseek-chat-400-context': ['overflow', 400],
  'gemini-400-bad-key': ['auth', 424],
  'gemini-429-token-limit': ['rate_limit', 429],
  'groq-chat-200-error-stream': ['refusal', 400],
  'groq-chat-400-tool-use-failed': ['refusal', 400],
  'huggingface-chat-502-html': ['outage', 503],
  'llamacpp-chat-400-context': ['overflow', 400],
  'mistral-chat-401': ['auth', 424],
  'ollama-chat-400-context': ['overflow', 400],
  'ollama-native-404': ['not_found', 424],
  // These two would be repaired, but the replay refuses again.
  'openai-chat-400-developer-role': ['refusal', 400],
  'openai-chat-400-max-tokens': ['refusal', 400],
  'openai-chat-401': ['auth', 424],
  'openai-chat-404': ['not_found', 424],
  'openai-responses-200-error-quota-stream': ['quota', 424],
  'openai-responses-400-context': ['overflow', 400],
  'openai-responses-429-quota': ['quota', 424],
  'openrouter-chat-200-error': ['bad_request', 400],
  'openrouter-chat-200-error-stream': ['bad_request', 400],
  'openrouter-chat-400-context': ['overflow', 400],
  'openrouter-chat-429': ['rate_limit', 429],
  'vertex-200-unexpected-tool-call': ['refusal', 502],
  'vertex-400-context': ['overflow', 400],
  'xai-responses-400-bad-key': ['auth', 424],
};

/** Anthropic's protocol has no way to say that usage is unknown, so there it is zero. */
function expectationFor(client: Protocol, { expect: stated }: Recording) {
  if (client !== 'anthropic') return stated;
  return { ...stated, input_tokens: stated.input_tokens ?? 0, output_tokens: stated.output_tokens ?? 0 };
}

describeWithRecordings('a recorded exchange, through all five official SDKs', () => {
  const recordings = loadRecordings();
  const replay = shared(startReplay);

  it.each(recordings.filter((one) => !one.expect.error))('gives its answer: $name', async (recording) => {
    const { ask } = replay();
    for (const client of PROTOCOLS) {
      for (const stream of [true, false]) {
        const answer = await ask(client, { ...recording, sizes: PIECE_SIZES }, { stream });
        expect(asExpectation(answer), `${client}, stream: ${stream}`).toEqual(
          expectationFor(client, recording),
        );
      }
    }
  });

  it.each(recordings.filter((one) => one.expect.error))('fails as it should: $name', async (recording) => {
    const { ask, proxy } = await startReplay();
    for (const client of PROTOCOLS) {
      const failing = (stream: boolean) => ask(client, { ...recording, sizes: PIECE_SIZES }, { stream });
      await expect(failing(true), client).rejects.not.toBeInstanceOf(TypeError);
      const error = await failing(false).catch((thrown) => thrown);
      const [record] = (await proxy.admin('GET', '/admin/requests')).body.requests;
      const row = record.attempts.at(-1).outcome;
      expect([row, error.status ?? error.status_code], client).toEqual(FAILURES[recording.name]);
      if (row === 'overflow') expect(error.message).toMatch(/prompt is too long: \d+ tokens > \d+ maximum/);
    }
  });
});
