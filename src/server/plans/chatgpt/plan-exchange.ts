// One request to the plan's service. Nothing goes to Codex until the model has begun to answer.
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Cancel, Clock } from '../../../base/clock';
import { parseObject } from '../../../base/json/parse-object';
import { asObject, asString, type JsonObject } from '../../../base/json/value';
import { onAbort } from '../../../base/on-abort';
import type { Tuning } from '../../../config/schema/tuning';
import { Deadlines } from '../../../dispatch/attempt/deadlines';
import { type Frame, FrameSplitter } from '../../../protocols/framing';
import { describeConnectionError } from '../../../providers/network/connection-error';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../../../providers/transport';
import { headersForCodex } from './address';
import type { Refusal } from './refusal';

export type PlanResult =
  | { outcome: 'success' }
  | { outcome: 'cancelled' }
  | { outcome: 'refused'; refusal: Refusal }
  | { outcome: 'outage' | 'timeout'; reason: string };

export interface PlanCall {
  clock: Clock;
  transport: Transport;
  request: ProviderRequest;
  tuning: Tuning;
  maxHeldBytes: number;
  /** Whether an agent could answer in its place. */
  hasAlternative: boolean;
  response: ServerResponse;
  signal: AbortSignal;
  /** Sees the headers of a stream that is about to go to Codex, and may add to them. */
  onCommit(headers: IncomingHttpHeaders): void;
  onEvent(event: JsonObject): void;
}

const OPENING = /^response\.(created|queued|in_progress|metadata)$/;
const ENDING = /^response\.(completed|incomplete)$/;
const FAILURE = /^(response\.failed|error)$/;
/** The service's own trouble. Codex knows best what to do about any other error, such as an overflow. */
const OUTAGE = /server_error|overloaded|slow_down|internal|unavailable/;

export class PlanExchange implements ResponseListener {
  readonly result: Promise<PlanResult>;
  private resolve?: (result: PlanResult) => void;
  private readonly call: PlanCall;
  private readonly deadlines: Deadlines;
  private readonly exchange: Exchange;
  private readonly stopWatchingClient: Cancel;
  private readonly splitter = new FrameSplitter('sse');
  private head: Omit<Refusal, 'body'> = { status: 0, headers: {} };
  private readonly refusal: Buffer[] = [];
  private heldBytes = 0;
  /** Whole frames that Codex has not been sent yet. */
  private unsent = '';
  private hasEnding = false;

  constructor(call: PlanCall) {
    this.call = call;
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
    this.deadlines = new Deadlines(call.clock, call.tuning, (reason) => this.fail('timeout', reason));
    this.deadlines.start(true, () => call.hasAlternative);
    this.exchange = call.transport.send(call.request, this);
    call.response.on('drain', this.resume);
    this.stopWatchingClient = onAbort(call.signal, () => this.stop({ outcome: 'cancelled' }));
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    this.head = { status, headers };
    this.deadlines.clear('stream_connect_seconds');
    this.deadlines.heard();
  }

  onData(chunk: Buffer): void {
    this.deadlines.heard();
    this.heldBytes = this.call.response.headersSent
      ? this.splitter.pendingLength
      : this.heldBytes + chunk.length;
    if (this.heldBytes > this.call.maxHeldBytes) this.fail('outage', 'The answer is too large');
    else if (this.head.status >= 300) this.refusal.push(chunk);
    else this.take(this.splitter.push(chunk));
  }

  onEnd(): void {
    if (this.head.status >= 300) {
      this.stop({
        outcome: 'refused',
        refusal: { ...this.head, body: Buffer.concat(this.refusal).toString() },
      });
      return;
    }
    // The last frame may lack its blank line, or be only the start of one.
    this.take(this.splitter.end().filter(({ data }) => parseObject(data)));
    this.fail('outage', 'The answer ended before it was complete');
  }

  onError(error: Error): void {
    this.fail('outage', describeConnectionError(error));
  }

  private take(frames: Frame[]): void {
    if (!this.resolve) return;
    const { response } = this.call;
    let hasBegun = response.headersSent;
    for (const frame of frames) {
      const event = parseObject(frame.data) ?? {};
      const type = asString(event.type) ?? '';
      const failure = FAILURE.test(type) ? this.failureIn(event) : undefined;
      if (failure) {
        this.stop(failure);
        return;
      }
      if (type !== '') this.deadlines.clear('first_token_seconds');
      this.hasEnding ||= ENDING.test(type) || FAILURE.test(type);
      hasBegun ||= this.hasEnding || (type.startsWith('response.') && !OPENING.test(type));
      this.unsent += frame.text;
      this.call.onEvent(event);
    }
    if (hasBegun) this.flush();
    if (this.hasEnding) this.stop({ outcome: 'success' });
  }

  /** A limit or an outage inside the stream is handled like the HTTP error of the same kind. */
  private failureIn(event: JsonObject): PlanResult | undefined {
    const error = asObject(asObject(event.response)?.error) ?? asObject(event.error) ?? event;
    const kind = `${error.type} ${error.code}`;
    if (OUTAGE.test(kind)) return { outcome: 'outage', reason: 'Its stream reported a server error' };
    if (!/usage_|quota/.test(kind)) return undefined;
    const headers = { ...this.head.headers, 'content-type': 'application/json' };
    return { outcome: 'refused', refusal: { status: 429, headers, body: JSON.stringify({ error }) } };
  }

  private flush(): void {
    const { response } = this.call;
    if (!response.headersSent) {
      this.call.onCommit(this.head.headers);
      response.writeHead(200, { ...headersForCodex(this.head.headers), 'content-type': 'text/event-stream' });
    }
    const isKeepingUp = response.write(this.unsent);
    this.unsent = '';
    if (isKeepingUp) return;
    this.deadlines.ignoreSilence();
    this.exchange.pause();
  }

  private readonly resume = (): void => {
    this.deadlines.watchSilence();
    this.exchange.resume();
  };

  private fail(outcome: 'outage' | 'timeout', reason: string): void {
    this.stop({ outcome, reason });
  }

  private stop(result: PlanResult): void {
    if (!this.resolve) return;
    this.resolve(result);
    this.resolve = undefined;
    this.deadlines.clearAll();
    this.call.response.off('drain', this.resume);
    this.stopWatchingClient();
    // After this read is over: an answer that ends in it keeps its connection for the next request.
    setImmediate(() => this.exchange.abort());
  }
}
