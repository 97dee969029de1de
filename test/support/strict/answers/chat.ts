import { sign } from '../signatures.ts';
import type { AnswerFormat, Flavour, Turn, Wire } from '../types.ts';
import { dataFrame, pieces } from './frames.ts';

const REASONING_FIELDS: Partial<Record<Flavour, string>> = {
  deepseek: 'reasoning_content',
  groq: 'reasoning',
  cerebras: 'reasoning',
};

/** Gemini signs the first call of a step. */
function callsOf({ calls, flavour, account }: Turn): Wire[] {
  return calls.map(({ id, name, arguments: input }, index) => {
    if (typeof input === 'string') return { id, type: 'custom', custom: { name, input } };
    const isSigned = flavour === 'gemini' && index === 0;
    const extra = isSigned ? { google: { thought_signature: sign(account) } } : undefined;
    return {
      id,
      type: 'function',
      function: { name, arguments: JSON.stringify(input) },
      extra_content: extra,
    };
  });
}

function reasoningOf({ flavour }: Turn, text: string): Wire {
  const field = REASONING_FIELDS[flavour];
  return field && text ? { [field]: text } : undefined;
}

function finishOf({ calls, flavour }: Turn): string {
  return calls.length > 0 && flavour !== 'gemini' ? 'tool_calls' : 'stop';
}

function usageOf({ usage: { input, output } }: Turn): Wire {
  return { prompt_tokens: input, completion_tokens: output, total_tokens: input + output };
}

function envelope({ id, request }: Turn, object: string): Wire {
  return { id: `chatcmpl-${id}`, object, created: 1_790_000_000, model: request.model };
}

/** Gemini sends each call whole and with no index. */
function callDeltas(turn: Turn): Wire[] {
  return callsOf(turn).flatMap((call, index) => {
    if (turn.flavour === 'gemini') return [call];
    if (call.custom || turn.flavour === 'mistral') return [{ index, ...call }];
    const rest = pieces(call.function.arguments).map((piece) => ({ index, function: { arguments: piece } }));
    return [{ index, ...call, function: { ...call.function, arguments: '' } }, ...rest];
  });
}

export const chatAnswers: AnswerFormat = {
  contentType: 'text/event-stream',
  whole(turn) {
    const calls = callsOf(turn);
    const message = {
      role: 'assistant',
      content: turn.text || null,
      ...reasoningOf(turn, turn.reasoning),
      tool_calls: calls.length > 0 ? calls : undefined,
    };
    const choices = [{ index: 0, message, finish_reason: finishOf(turn) }];
    return { ...envelope(turn, 'chat.completion'), choices, usage: usageOf(turn) };
  },
  stream(turn) {
    const chunk = (fields: Wire): string =>
      dataFrame({ ...envelope(turn, 'chat.completion.chunk'), ...fields });
    const choice = (delta: Wire, reason: string | null = null): string =>
      chunk({ choices: [{ index: 0, delta, finish_reason: reason }] });
    const deltas = [
      { role: 'assistant', content: '' },
      ...pieces(turn.reasoning).flatMap((piece) => reasoningOf(turn, piece) ?? []),
      ...pieces(turn.text).map((content) => ({ content })),
      ...callDeltas(turn).map((call) => ({ tool_calls: [call] })),
    ];
    const usage = turn.request.stream_options?.include_usage
      ? [chunk({ choices: [], usage: usageOf(turn) })]
      : [];
    return {
      frames: deltas.map((delta) => choice(delta)),
      ending: [choice({}, finishOf(turn)), ...usage, 'data: [DONE]\n\n'],
    };
  },
};
