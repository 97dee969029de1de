import type { AnswerFormat, Turn, Wire } from '../types.ts';
import { pieces } from './frames.ts';

function lineOf({ request }: Turn, message: Wire): Wire {
  const said = { role: 'assistant', content: '', ...message };
  return { model: request.model, created_at: '2026-12-01T00:00:00Z', message: said, done: false };
}

function endingOf({ usage }: Turn): Wire {
  return { done: true, done_reason: 'stop', prompt_eval_count: usage.input, eval_count: usage.output };
}

function thinkingOf({ request, reasoning }: Turn): string {
  return request.think === false ? '' : reasoning;
}

function callsOf({ calls }: Turn): Wire[] {
  return calls.map(({ id, name, arguments: input }, index) => ({
    id,
    function: { index, name, arguments: input },
  }));
}

export const ollamaAnswers: AnswerFormat = {
  contentType: 'application/x-ndjson',
  whole(turn) {
    const calls = turn.calls.length > 0 ? callsOf(turn) : undefined;
    const message = { content: turn.text, thinking: thinkingOf(turn) || undefined, tool_calls: calls };
    return { ...lineOf(turn, message), ...endingOf(turn) };
  },
  stream(turn) {
    const messages = [
      ...pieces(thinkingOf(turn)).map((thinking) => ({ thinking })),
      ...pieces(turn.text).map((content) => ({ content })),
      ...callsOf(turn).map((call) => ({ tool_calls: [call] })),
    ];
    return {
      frames: messages.map((message) => `${JSON.stringify(lineOf(turn, message))}\n`),
      ending: [`${JSON.stringify({ ...lineOf(turn, {}), ...endingOf(turn) })}\n`],
    };
  },
};
