import { asString, type JsonObject } from '../../base/json/value';
import { isCompleteObject } from '../answer/complete-object';
import type { ClientError } from '../client-error';
import type { Answer, AnsweredCall, OrderedEvent } from '../events';
import { lineFrame } from '../framing';
import type { AnswerStamp, ClientRequest, StreamWriter } from '../protocol';
import { writeEnding } from './ending';
import { writeToolCall } from './write-messages';

export function writeError({ message }: ClientError): JsonObject {
  return { error: message };
}

export function writeHead(model: string, stamp: AnswerStamp): JsonObject {
  return { model, created_at: new Date(stamp.createdMs).toISOString() };
}

/** Calls come whole here, so a client would run one that the output limit cut short. */
function isWhole(call: AnsweredCall): boolean {
  return isCompleteObject(call.input);
}

export function writeAnswer(
  { model, parts, finish }: Answer,
  _request: ClientRequest,
  stamp: AnswerStamp,
): JsonObject {
  const said = parts.map((part) => (part.type === 'text' || part.type === 'refusal' ? part.text : ''));
  const thought = parts.map((part) => (part.type === 'reasoning' ? part.text : ''));
  const calls = parts.filter((part) => part.type === 'tool-call').filter(isWhole);
  const message = {
    role: 'assistant',
    content: said.join(''),
    thinking: thought.join('') || undefined,
    tool_calls: calls.length > 0 ? calls.map(writeToolCall) : undefined,
  };
  return { ...writeHead(model, stamp), message, ...writeEnding(finish) };
}

export class ChatLineWriter implements StreamWriter {
  private readonly stamp: AnswerStamp;
  private readonly reshape: (line: JsonObject) => JsonObject;
  private head: JsonObject;

  constructor(request: ClientRequest, stamp: AnswerStamp, reshape = (line: JsonObject): JsonObject => line) {
    this.reshape = reshape;
    this.stamp = stamp;
    this.head = writeHead(asString(request.document.value.model) ?? '', stamp);
  }

  begin(model: string): string {
    this.head = writeHead(model, this.stamp);
    return '';
  }

  write(event: OrderedEvent): string {
    switch (event.type) {
      case 'text':
      case 'refusal':
        return this.line({ content: event.text });
      case 'reasoning':
        return this.line({ thinking: event.text });
      case 'tool-end':
        return isWhole(event.call) ? this.line({ tool_calls: [writeToolCall(event.call, event.index)] }) : '';
      case 'finish':
        return this.line({}, writeEnding(event));
      case 'reasoning-end':
      case 'tool-call':
      case 'tool-input':
        return '';
    }
  }

  relay(text: string): string {
    return text;
  }

  /** The protocol has no comments, and its clients parse every line. */
  keepAlive(): string {
    return this.line({});
  }

  fail(error: ClientError): string {
    return lineFrame(writeError(error));
  }

  private line(said: JsonObject, ending: JsonObject = { done: false }): string {
    const message = { role: 'assistant', content: '', ...said };
    return lineFrame(this.reshape({ ...this.head, message, ...ending }));
  }
}
