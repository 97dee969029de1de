import { tryParseExact } from '../base/json/exact';
import { asObject, objectsIn } from '../base/json/value';
import type { RequestRecord } from '../dispatch/records/request-log';
import { collectAnswer } from '../protocols/answer/collect';
import type { AnsweredCall, AnswerPart, OrderedEvent } from '../protocols/events';
import type { ClientRequest } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import type { ChatMessage, ChatResult, StreamEvent, ToolCall } from './chat-types';

function toolCallOf({ id, name, input }: AnsweredCall): ToolCall {
  const isWhole = asObject(tryParseExact(input)) !== undefined;
  return { id, name, arguments: input, input: isWhole ? JSON.parse(input) : undefined };
}

function textOf(parts: AnswerPart[], ...types: AnswerPart['type'][]): string {
  return parts.map((part) => (types.includes(part.type) && 'text' in part ? part.text : '')).join('');
}

export function streamEventOf(event: OrderedEvent): StreamEvent | undefined {
  if (event.type === 'text' || event.type === 'refusal') return { type: 'text', text: event.text };
  if (event.type === 'reasoning') return { type: 'reasoning', text: event.text };
  return event.type === 'tool-end' ? { type: 'tool-call', toolCall: toolCallOf(event.call) } : undefined;
}

export function chatResultOf(
  events: OrderedEvent[],
  request: ClientRequest,
  record: RequestRecord,
): ChatResult {
  const target = record.target ?? '';
  const answer = collectAnswer(target, events);
  const { parts, finish } = answer;
  const { usage } = finish;
  const written = PROTOCOLS[request.protocol].client.writeAnswer(answer, request, {
    id: record.id,
    createdMs: 0,
  });
  return {
    text: textOf(parts, 'text', 'refusal'),
    reasoning: textOf(parts, 'reasoning'),
    toolCalls: parts.flatMap((part) => (part.type === 'tool-call' ? toolCallOf(part) : [])),
    finishReason: finish.reason,
    usage: usage && {
      inputTokens: usage.inputTokens,
      outputTokens: usage.outputTokens,
      cachedTokens: usage.cachedTokens,
      reasoningTokens: usage.reasoningTokens,
      costUsd: record.cost_usd,
    },
    target,
    message: { role: 'assistant', ...asObject(objectsIn(written.choices)[0]?.message) } as ChatMessage,
  };
}
