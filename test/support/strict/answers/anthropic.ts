import { isThinking } from '../rules/anthropic-models.ts';
import { sign } from '../signatures.ts';
import type { AnswerFormat, Turn, Wire } from '../types.ts';
import { eventFrame, pieces } from './frames.ts';

/** Claude thinks only when the request lets it, and hides the words when asked to. */
function blocksOf({ reasoning, text, calls, account, request }: Turn): Wire[] {
  const shown = request.thinking?.display === 'omitted' ? '' : reasoning;
  const thought = { type: 'thinking', thinking: shown, signature: sign(account, shown) };
  return [
    ...(reasoning && isThinking(request) ? [thought] : []),
    ...(text ? [{ type: 'text', text }] : []),
    ...calls.map(({ id, name, arguments: input }) => ({ type: 'tool_use', id, name, input })),
  ];
}

function messageOf(turn: Turn): Wire {
  return {
    id: `msg_${turn.id}`,
    type: 'message',
    role: 'assistant',
    model: turn.request.model,
    content: blocksOf(turn),
    stop_reason: turn.calls.length > 0 ? 'tool_use' : 'end_turn',
    stop_sequence: null,
    usage: { input_tokens: turn.usage.input, output_tokens: turn.usage.output },
  };
}

function openingAndDeltas(block: Wire): [Wire, Wire[]] {
  if (block.type === 'text') {
    return [{ ...block, text: '' }, pieces(block.text).map((text) => ({ type: 'text_delta', text }))];
  }
  if (block.type === 'tool_use') {
    const json = pieces(JSON.stringify(block.input));
    return [
      { ...block, input: {} },
      json.map((piece) => ({ type: 'input_json_delta', partial_json: piece })),
    ];
  }
  const words = pieces(block.thinking).map((thinking) => ({ type: 'thinking_delta', thinking }));
  const signature = { type: 'signature_delta', signature: block.signature };
  return [{ type: 'thinking', thinking: '', signature: '' }, [...words, signature]];
}

function blockEvents(block: Wire, index: number): Wire[] {
  const [opening, deltas] = openingAndDeltas(block);
  return [
    { type: 'content_block_start', index, content_block: opening },
    ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
    { type: 'content_block_stop', index },
  ];
}

export const anthropicAnswers: AnswerFormat = {
  contentType: 'text/event-stream; charset=utf-8',
  whole: messageOf,
  stream(turn) {
    const { content, stop_reason, usage, ...message } = messageOf(turn);
    const opening = { ...message, content: [], stop_reason: null, usage: { ...usage, output_tokens: 1 } };
    const events = [
      { type: 'message_start', message: opening },
      { type: 'ping' },
      ...content.flatMap(blockEvents),
    ];
    const ending = [
      { type: 'message_delta', delta: { stop_reason, stop_sequence: null }, usage },
      { type: 'message_stop' },
    ];
    return { frames: events.map(eventFrame), ending: ending.map(eventFrame) };
  },
};
