import { isReasoningModel } from '../rules/openai-common.ts';
import { AFTER_REASONING } from '../rules/responses.ts';
import { sign } from '../signatures.ts';
import type { AnswerFormat, Turn, Wire } from '../types.ts';
import { eventFrame, pieces } from './frames.ts';

function reasoningItems({ reasoning, request, id, account }: Turn): Wire[] {
  if (!reasoning || !isReasoningModel(request.model) || request.reasoning?.effort === 'none') return [];
  const summary = request.reasoning?.summary ? [{ type: 'summary_text', text: reasoning }] : [];
  const ciphertext = request.include?.includes('reasoning.encrypted_content') ? sign(account) : undefined;
  return [{ type: 'reasoning', id: `rs_${id}`, summary, encrypted_content: ciphertext }];
}

function outputOf(turn: Turn): Wire[] {
  const reasoning = reasoningItems(turn);
  const suffix = reasoning.length > 0 ? `${turn.id}${AFTER_REASONING}${reasoning[0].id}` : turn.id;
  const status = 'completed';
  const content = [{ type: 'output_text', text: turn.text, annotations: [] }];
  const calls = turn.calls.map(({ id, name, namespace, arguments: input }, index) => {
    const call = { status, call_id: id, name, namespace };
    if (typeof input === 'string')
      return { type: 'custom_tool_call', id: `ctc_${index}${suffix}`, ...call, input };
    return { type: 'function_call', id: `fc_${index}${suffix}`, ...call, arguments: JSON.stringify(input) };
  });
  const message = { type: 'message', id: `msg_${suffix}`, status, role: 'assistant', content };
  return [...reasoning, ...(turn.text ? [message] : []), ...calls];
}

function responseOf(turn: Turn): Wire {
  const { input, output } = turn.usage;
  return {
    id: `resp_${turn.id}`,
    object: 'response',
    created_at: 1_790_000_000,
    status: 'completed',
    error: null,
    incomplete_details: null,
    model: turn.request.model,
    store: turn.request.store ?? true,
    output: outputOf(turn),
    usage: {
      input_tokens: input,
      input_tokens_details: { cached_tokens: 0 },
      output_tokens: output,
      output_tokens_details: { reasoning_tokens: 0 },
      total_tokens: input + output,
    },
  };
}

function textEvents(name: string, field: string, text: string): Wire[] {
  const deltas = pieces(text).map((delta) => ({ type: `response.${name}.delta`, delta }));
  return [...deltas, { type: `response.${name}.done`, [field]: text }];
}

function partEvents(partName: string, textName: string, part: Wire, position: Wire): Wire[] {
  const events = [
    { type: `response.${partName}.added`, part: { ...part, text: '' } },
    ...textEvents(textName, 'text', part.text),
    { type: `response.${partName}.done`, part },
  ];
  return events.map((event) => ({ ...event, ...position }));
}

/** What an item lacks when it is announced, and the events that fill it in. */
function blanksAndEvents(item: Wire): [Wire, Wire[]] {
  switch (item.type) {
    case 'message':
      return [
        { content: [] },
        partEvents('content_part', 'output_text', item.content[0], { content_index: 0 }),
      ];
    case 'function_call':
      return [{ arguments: '' }, textEvents('function_call_arguments', 'arguments', item.arguments)];
    case 'custom_tool_call':
      return [{ input: '' }, textEvents('custom_tool_call_input', 'input', item.input)];
    default: {
      const summarize = (part: Wire): Wire[] =>
        partEvents('reasoning_summary_part', 'reasoning_summary_text', part, { summary_index: 0 });
      return [{ summary: [], encrypted_content: undefined }, item.summary.flatMap(summarize)];
    }
  }
}

function itemEvents(item: Wire, index: number): Wire[] {
  const [blanks, events] = blanksAndEvents(item);
  const announced = { ...item, ...blanks, status: item.status && 'in_progress' };
  return [
    { type: 'response.output_item.added', output_index: index, item: announced },
    ...events.map((event) => ({ ...event, output_index: index, item_id: item.id })),
    { type: 'response.output_item.done', output_index: index, item },
  ];
}

export const responsesAnswers: AnswerFormat = {
  contentType: 'text/event-stream; charset=utf-8',
  whole: responseOf,
  stream(turn) {
    const response = responseOf(turn);
    const events = [
      { type: 'response.created', response: { ...response, status: 'in_progress', output: [], usage: null } },
      ...response.output.flatMap(itemEvents),
      { type: 'response.completed', response },
    ];
    const frames = events.map((event, index) => eventFrame({ ...event, sequence_number: index }));
    return { frames: frames.slice(0, -1), ending: frames.slice(-1) };
  },
};
