// Answers as providers send them, for tests that need one exact oddity.
import { expect } from 'vitest';
import { type AskOptions, PROTOCOLS, type Protocol } from './clients/index.ts';
import type { Replayed, startReplay } from './replay.ts';
import { chunk } from './scripted-provider.ts';
import { eventFrame } from './strict/answers/frames.ts';

export const USAGE = { prompt_tokens: 11, completion_tokens: 7 };

/** One chunk for each delta. A string is text. */
export function chatStream(
  deltas: (object | string)[],
  ending = 'stop',
  usage: object | null = USAGE,
): Replayed {
  const chunks = [{ role: 'assistant' }, ...deltas].map((delta) =>
    chunk(typeof delta === 'string' ? { content: delta } : delta),
  );
  return {
    protocol: 'openai-chat',
    body: `${chunks.join('')}${chunk({}, ending, { usage })}data: [DONE]\n\n`,
  };
}

export function chatWhole(message: object, ending = 'stop', usage: object | null = USAGE): Replayed {
  const choices = [{ index: 0, message: { role: 'assistant', ...message }, finish_reason: ending }];
  return { protocol: 'openai-chat', body: JSON.stringify({ choices, usage }) };
}

/** One call, with its arguments in these pieces. */
export function chatCall(name: string, pieces: string[], ending = 'tool_calls'): Replayed {
  const start = { index: 0, id: 'call_1', type: 'function', function: { name, arguments: '' } };
  const fragments = [start, ...pieces.map((piece) => ({ index: 0, function: { arguments: piece } }))];
  return chatStream(
    fragments.map((fragment) => ({ tool_calls: [fragment] })),
    ending,
  );
}

export function messagesWhole(content: object[], stop_reason: string): Replayed {
  const usage = { input_tokens: 11, output_tokens: 7 };
  return { protocol: 'anthropic', body: JSON.stringify({ role: 'assistant', content, stop_reason, usage }) };
}

export function messagesStream(block: object, deltas: object[], stop_reason: string): Replayed {
  const events = [
    { type: 'message_start', message: { role: 'assistant', content: [], usage: { input_tokens: 11 } } },
    { type: 'content_block_start', index: 0, content_block: block },
    ...deltas.map((delta) => ({ type: 'content_block_delta', index: 0, delta })),
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: 7 } },
    { type: 'message_stop' },
  ];
  return { protocol: 'anthropic', body: events.map(eventFrame).join('') };
}

export function responsesStream(events: { type: string }[], response: object = {}): Replayed {
  const usage = { input_tokens: 11, output_tokens: 7 };
  const ending = { type: 'response.completed', response: { usage, ...response } };
  return { protocol: 'openai-responses', body: [...events, ending].map(eventFrame).join('') };
}

export function othersThan(protocol: Protocol): Protocol[] {
  return PROTOCOLS.filter((client) => client !== protocol);
}

/** Asks through each of these clients' SDKs, streamed and not. */
export async function expectAnswers(
  { ask }: Awaited<ReturnType<typeof startReplay>>,
  clients: readonly Protocol[],
  replayed: Replayed,
  expected: object,
  options: Partial<AskOptions> = {},
) {
  for (const client of clients) {
    for (const stream of [true, false]) {
      const answer = await ask(client, replayed, { ...options, stream });
      expect(answer, `${client}, stream: ${stream}`).toMatchObject(expected);
    }
  }
}
