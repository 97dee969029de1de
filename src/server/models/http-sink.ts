// The two ways in which an answer reaches an HTTP client: as a stream, and whole.
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { type Cancel, type Clock, SECOND } from '../../base/clock';
import { stringifyExact } from '../../base/json/exact';
import type { AnswerSink } from '../../dispatch/sink';
import { collectAnswer } from '../../protocols/answer/collect';
import type { ClientError } from '../../protocols/client-error';
import type { OrderedEvent } from '../../protocols/events';
import type { AnswerStamp, ClientRequest, ClientSide, StreamWriter } from '../../protocols/protocol';
import type { Target } from '../../providers/target';
import { headerSafe, JSON_TYPE, sendText } from '../http/respond';

export interface HttpSink extends AnswerSink {
  /** Ends the answer, whatever became of it. Throws the error if it can still be sent with its status. */
  end(error?: ClientError): void;
}

export interface SinkOptions {
  response: ServerResponse;
  side: ClientSide;
  request: ClientRequest;
  stamp: AnswerStamp;
  clock: Clock;
}

// Clients give up on a silent server, but once the headers are out a failure can no longer have its status.
const HEADERS_DUE_MS = 60 * SECOND;
const KEEP_ALIVE_MS = 15 * SECOND;

function targetHeaders(target: Target, attempts: number): OutgoingHttpHeaders {
  return { 'x-turnout-target': headerSafe(target.id), 'x-turnout-attempts': attempts };
}

export class StreamSink implements HttpSink {
  readonly takesWire = true;
  private readonly options: SinkOptions;
  private readonly writer: StreamWriter;
  /** Set until the stream's opening has been written. */
  private modelToAnnounce?: string;
  private hasWritten = false;
  private cancelKeepAlive: Cancel;

  constructor(options: SinkOptions) {
    this.options = options;
    this.writer = options.side.createStreamWriter(options.request, options.stamp);
    this.cancelKeepAlive = options.clock.after(options.side.headersDueMs ?? HEADERS_DUE_MS, () =>
      this.keepAlive(),
    );
  }

  open(target: Target, attempts: number): void {
    this.modelToAnnounce = target.model;
    this.sendHead(targetHeaders(target, attempts));
  }

  relay(wire: string[]): boolean {
    let text = '';
    for (const frame of wire) text += this.writer.relay(frame);
    return this.send(text);
  }

  write(events: OrderedEvent[]): boolean {
    const last = events.at(-1);
    const found = last?.type === 'finish' ? last.found : undefined;
    let text = this.modelToAnnounce === undefined ? '' : this.writer.begin(this.modelToAnnounce, found);
    this.modelToAnnounce = undefined;
    for (const event of events) text += this.writer.write(event);
    return this.send(text);
  }

  onDrain(resume: () => void): Cancel {
    const { response } = this.options;
    response.once('drain', resume);
    return () => response.off('drain', resume);
  }

  end(error?: ClientError): void {
    const { response } = this.options;
    this.cancelKeepAlive();
    if (error && !response.headersSent) throw error;
    response.end(error ? this.writer.fail(error) : this.writer.end?.());
  }

  private sendHead(headers?: OutgoingHttpHeaders): void {
    const { response, side } = this.options;
    if (response.headersSent) return;
    response.writeHead(200, {
      ...headers,
      'content-type': side.streamContentType,
      'cache-control': 'no-cache',
      // Stops nginx and its kin from holding tokens back.
      'x-accel-buffering': 'no',
    });
  }

  private send(text: string): boolean {
    if (text === '') return true;
    this.hasWritten = true;
    return this.options.response.write(text);
  }

  private keepAlive(): void {
    const { response, clock } = this.options;
    this.sendHead();
    if (!this.hasWritten && !response.writableNeedDrain) response.write(this.writer.keepAlive());
    this.hasWritten = false;
    this.cancelKeepAlive = clock.after(KEEP_ALIVE_MS, () => this.keepAlive());
  }
}

export class WholeSink implements HttpSink {
  readonly takesWire = true;
  private readonly options: SinkOptions;
  private events: OrderedEvent[] = [];
  private body = '';
  private model = '';
  private headers: OutgoingHttpHeaders = {};

  constructor(options: SinkOptions) {
    this.options = options;
  }

  open(target: Target, attempts: number): void {
    this.model = target.model;
    this.headers = targetHeaders(target, attempts);
  }

  relay(wire: string[]): boolean {
    this.body += wire.join('');
    return true;
  }

  write(events: OrderedEvent[]): boolean {
    this.events = this.events.concat(events);
    return true;
  }

  /** It is never behind. */
  onDrain(): Cancel {
    return () => undefined;
  }

  end(error?: ClientError): void {
    const { response, side, request, stamp } = this.options;
    if (error) throw error;
    if (response.destroyed) return;
    const body =
      this.body || stringifyExact(side.writeAnswer(collectAnswer(this.model, this.events), request, stamp));
    this.headers['content-type'] = JSON_TYPE;
    sendText(response, 200, body, this.headers);
  }
}
