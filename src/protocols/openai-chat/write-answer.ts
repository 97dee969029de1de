import { asObject, type JsonObject } from '../../base/json/value';
import type { ClientError } from '../client-error';
import type { Answer, Finish, OrderedEvent } from '../events';
import { sseFrame } from '../framing';
import { writeOpenAiError } from '../openai-common';
import type { AnswerStamp, ClientRequest, StreamWriter } from '../protocol';
import { DONE_FRAME } from './read-stream';
import { writeUsage } from './usage';
import { writeToolCall } from './write-messages';

function writeHead(object: string, model: string, stamp: AnswerStamp): JsonObject {
  return { id: `chatcmpl-${stamp.id}`, object, created: Math.floor(stamp.createdMs / 1000), model };
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  _request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  const textOf = (type: 'text' | 'refusal' | 'reasoning'): string =>
    parts.map((part) => (part.type === type ? part.text : '')).join('');
  const calls = parts.filter((part) => part.type === 'tool-call').map(writeToolCall);
  const refusal = textOf('refusal') || null;
  const message = {
    role: 'assistant',
    content: textOf('text') || (calls.length > 0 || refusal ? null : ''),
    refusal,
    reasoning_content: textOf('reasoning') || undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
  return {
    ...writeHead('chat.completion', model, stamp),
    choices: [{ index: 0, message, logprobs: null, finish_reason: finish.reason }],
    usage: finish.usage && writeUsage(finish.usage),
  };
}

export class ChatStreamWriter implements StreamWriter {
  private readonly stamp: AnswerStamp;
  private readonly wantsUsageChunk: boolean;
  private head: JsonObject = {};
  private isFreeformCall = false;

  constructor(request: ClientRequest, stamp: AnswerStamp) {
    this.stamp = stamp;
    this.wantsUsageChunk = asObject(request.document.value.stream_options)?.include_usage === true;
  }

  begin(model: string): string {
    this.head = writeHead('chat.completion.chunk', model, this.stamp);
    return this.delta({ role: 'assistant', content: '' });
  }

  write(event: OrderedEvent): string {
    switch (event.type) {
      case 'text':
        return this.delta({ content: event.text });
      case 'refusal':
        return this.delta({ refusal: event.text });
      case 'reasoning':
        return this.delta({ reasoning_content: event.text });
      case 'tool-call':
        this.isFreeformCall = event.freeform === true;
        return this.delta({
          tool_calls: [{ index: event.index, ...writeToolCall({ ...event, input: '' }) }],
        });
      case 'tool-input': {
        const { index, text } = event;
        const input = this.isFreeformCall ? { custom: { input: text } } : { function: { arguments: text } };
        return this.delta({ tool_calls: [{ index, ...input }] });
      }
      case 'finish':
        return this.finish(event) + DONE_FRAME;
      case 'reasoning-end':
      case 'tool-end':
        return '';
    }
  }

  relay(text: string): string {
    return text;
  }

  keepAlive(): string {
    return ': keep-alive\n\n';
  }

  fail(error: ClientError): string {
    return sseFrame(writeOpenAiError(error));
  }

  private delta(delta: JsonObject): string {
    return sseFrame({ ...this.head, choices: [{ index: 0, delta, finish_reason: null }] });
  }

  /** A client that did not ask for a usage chunk may index into its empty `choices`. */
  private finish({ reason, usage }: Finish): string {
    const last = { ...this.head, choices: [{ index: 0, delta: {}, finish_reason: reason }] };
    if (!usage) return sseFrame(last);
    if (!this.wantsUsageChunk) return sseFrame({ ...last, usage: writeUsage(usage) });
    return sseFrame(last) + sseFrame({ ...this.head, choices: [], usage: writeUsage(usage) });
  }
}
