import { tryParseExact } from '../../base/json/exact';
import { asObject, asString, type JsonObject } from '../../base/json/value';
import { isCutShort } from '../answer/endings';
import type { ClientError } from '../client-error';
import type { Found, OrderedEvent } from '../events';
import { type Frame, FrameSplitter, sseFrame } from '../framing';
import { writeOpenAiError } from '../openai-common';
import type { AnswerStamp, ClientRequest, StreamWriter } from '../protocol';
import { isKnownEvent } from './event-names';
import { ResponseBuilder } from './write-answer';
import { OutputWriter } from './write-output';

/** Inside a JSON string the quotes would be escaped, so an answer's own text never matches. */
const SEQUENCE_NUMBERS = /"sequence_number":\s*\d+/g;
const SEQUENCE_NUMBER = /"sequence_number":\s*(\d+)/;

/** With no status to go by, clients decide from the code whether to try again. */
function streamErrorCode({ status, code }: ClientError): string {
  if (status >= 500) return 'server_error';
  return status === 429 ? 'rate_limit_exceeded' : code;
}

function withoutUnknownEvents(text: string): string {
  const isKept = ({ event, data }: Frame): boolean =>
    !data?.startsWith('{') || isKnownEvent(event ?? asString(asObject(tryParseExact(data))?.type) ?? '');
  const frames = new FrameSplitter('sse').push(Buffer.from(text));
  return frames.map((frame) => (isKept(frame) ? frame.text : '')).join('');
}

export class ResponsesStreamWriter implements StreamWriter {
  private readonly response: ResponseBuilder;
  private readonly output: OutputWriter;
  /** The SDK's stream helper throws on an event that it doesn't know. Other clients skip it, or have a use for it. */
  private readonly takesKnownEventsOnly: boolean;
  private model: string;
  private sequence = 0;
  private hasWritten = false;
  private lastRelayed = '';
  /** The response as a relayed stream announced it. */
  private providersResponse?: JsonObject;

  constructor(request: ClientRequest, stamp: AnswerStamp) {
    this.response = new ResponseBuilder(request, stamp);
    this.output = new OutputWriter(this.response, (type, fields) => this.emit(type, fields));
    this.takesKnownEventsOnly = request.headers['x-stainless-helper-method'] === 'stream';
    this.model = asString(request.document.value.model) ?? '';
  }

  begin(model: string, found?: Found): string {
    this.model = model;
    return this.open() + this.output.search(found);
  }

  write(event: OrderedEvent): string {
    const text = this.output.write(event);
    if (event.type !== 'finish') return text;
    const ending = isCutShort(event.reason) ? 'response.incomplete' : 'response.completed';
    return text + this.emit(ending, { response: this.response.finished(this.model, event) });
  }

  relay(sent: string): string {
    const text = this.takesKnownEventsOnly ? withoutUnknownEvents(sent) : sent;
    const relayed = this.providersResponse ? text : this.takeOpening(text);
    if (this.hasWritten)
      return relayed.replace(SEQUENCE_NUMBERS, () => `"sequence_number":${this.sequence++}`);
    if (relayed.includes('"sequence_number"')) this.lastRelayed = relayed;
    return relayed;
  }

  /** A comment would not reset Codex's idle timer, and this is the one idle event that the official SDK knows. */
  keepAlive(): string {
    return this.open() + this.emit('keepalive', {});
  }

  /** As OpenAI sends it: the official SDK throws on the first event, and Codex reads the second. */
  fail(failure: ClientError): string {
    const { message } = failure;
    const code = streamErrorCode(failure);
    const error = { ...asObject(writeOpenAiError(failure).error), code };
    const begun = this.providersResponse ?? this.response.unfinished(this.model);
    const response = { ...begun, status: 'failed', error: { code, message } };
    return (
      this.open() +
      this.emit('error', { code, message, param: failure.details.param ?? null, error }) +
      this.emit('response.failed', { response })
    );
  }

  private open(): string {
    if (this.hasWritten || this.providersResponse) return '';
    const response = this.response.unfinished(this.model);
    return this.emit('response.created', { response }) + this.emit('response.in_progress', { response });
  }

  /** Notes the provider's opening event, and leaves it out when a keep-alive has opened the stream already. */
  private takeOpening(text: string): string {
    for (const frame of new FrameSplitter('sse').push(Buffer.from(text))) {
      const event = asObject(tryParseExact(frame.data ?? ''));
      if (event?.type !== 'response.created') continue;
      this.providersResponse = asObject(event.response) ?? {};
      return this.hasWritten ? text.replace(frame.text, '') : text;
    }
    return text;
  }

  private emit(type: string, fields: JsonObject): string {
    if (!this.hasWritten) this.sequence = this.numberAfterRelayed();
    this.hasWritten = true;
    return sseFrame({ type, sequence_number: this.sequence++, ...fields }, type);
  }

  private numberAfterRelayed(): number {
    const lastNumber = this.lastRelayed.slice(this.lastRelayed.lastIndexOf('"sequence_number"'));
    return Number(SEQUENCE_NUMBER.exec(lastNumber)?.[1] ?? -1) + 1;
  }
}
