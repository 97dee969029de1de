// One request to one target: its bytes in, and nothing out to the client before the first token.
import type { IncomingHttpHeaders } from 'node:http';
import { type Cancel, type Clock, SECOND } from '../../base/clock';
import type { Json } from '../../base/json/value';
import { onAbort } from '../../base/on-abort';
import type { Tuning } from '../../config/schema/tuning';
import type { Failure } from '../../health/failure';
import { MalformedCallError, NoSearchError, UnsoundAnswerError } from '../../protocols/answer/unsound';
import { type Finish, isFirstToken, type ProviderEvent } from '../../protocols/events';
import { OwnFault } from '../../providers/guarded-listener';
import { describeConnectionError } from '../../providers/network/connection-error';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../../providers/transport';
import type { AnswerSink } from '../sink';
import { type AnswerDecoder, type Decoded, tooLarge } from './answer-decoder';
import { Deadlines } from './deadlines';
import type { HeldAnswer } from './held-answer';
import { HeldBytes } from './held-bytes';

export type AttemptResult =
  | { outcome: 'answered'; finish: Finish; firstTokenMs: number; wasStreamed: boolean }
  /** `broken`: it failed after the client had been sent some of it. */
  | { outcome: 'failed' | 'broken'; failure: Failure }
  | { outcome: 'cancelled' };

export interface WatchedAttempt {
  readonly silentSince: number | undefined;
  readonly isConnecting: boolean;
  /** Ends it as a timeout. False when waiting on is the request's best hope. */
  giveUp(reason: string): boolean;
}

/** Hears of an attempt's start, and of each read that brought some of the answer. */
export interface AttemptWatch {
  start(attempt: WatchedAttempt): void;
  heard(): void;
  /** Whether the wait for headers may go on past its limit. */
  mayHoldHeaders?(): boolean;
}

export interface AttemptPlan {
  clock: Clock;
  transport: Transport;
  request: ProviderRequest;
  tuning: Tuning;
  signal: AbortSignal;
  sink: AnswerSink;
  decoder: AnswerDecoder;
  /** Whether the client asked for a stream. */
  isStream: boolean;
  /** Whether nothing goes to the client until the answer is complete. */
  isHeld: boolean;
  maxHeldBytes: number;
  createHeldAnswer(isProviderStreaming: boolean): HeldAnswer;
  classify(status: number | undefined, headers: IncomingHttpHeaders, body: Json): Failure;
  watch?: AttemptWatch;
  hasAlternative(): boolean;
  onHeaders(headers: IncomingHttpHeaders): void;
  onFirstToken(): void;
  /** From here on this attempt is the answer, for better or worse. */
  onCommit(): void;
}

const MAX_ERROR_BYTES = 64 * 1024;
const LINGER_MS = SECOND;

function failureFor(error: UnsoundAnswerError): Failure {
  const reason = error.message;
  // A client would retry a 502, and pay for the same answer each time.
  if (error instanceof NoSearchError)
    return { kind: 'refusal', reason, status: 400, code: 'unsupported_by_target' };
  return { kind: error instanceof MalformedCallError ? 'refusal' : 'outage', reason, status: 502 };
}

export class Attempt implements ResponseListener, WatchedAttempt {
  readonly result: Promise<AttemptResult>;
  private resolve?: (result: AttemptResult) => void;
  private readonly plan: AttemptPlan;
  private readonly startedAt: number;
  private readonly deadlines: Deadlines;
  private readonly exchange: Exchange;
  private readonly stopWatchingClient: Cancel;
  private refusal?: { status: number; headers: IncomingHttpHeaders; body: Buffer };
  private answer?: HeldAnswer;
  private firstTokenMs?: number;
  private readonly heldBytes = new HeldBytes();
  private isCommitted = false;
  private hasEnded = false;
  private stopAwaitingDrain?: Cancel;
  private stopLingering?: Cancel;

  constructor(plan: AttemptPlan) {
    this.plan = plan;
    this.result = new Promise((resolve) => {
      this.resolve = resolve;
    });
    this.startedAt = plan.clock.now();
    this.deadlines = new Deadlines(plan.clock, plan.tuning, (reason) =>
      this.fail({ kind: 'timeout', reason }),
    );
    this.deadlines.start(plan.isStream, plan.hasAlternative, () => plan.watch?.mayHoldHeaders?.() === true);
    this.exchange = plan.transport.send(plan.request, this);
    this.stopWatchingClient = onAbort(plan.signal, () => this.settle({ outcome: 'cancelled' }));
    plan.watch?.start(this);
  }

  get silentSince(): number | undefined {
    return this.deadlines.silentSince;
  }

  get isConnecting(): boolean {
    return this.resolve !== undefined && this.exchange.isConnecting === true;
  }

  giveUp(reason: string): boolean {
    if (!this.resolve || !(this.isCommitted || this.plan.hasAlternative())) return false;
    this.fail({ kind: 'timeout', reason });
    return true;
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    this.plan.onHeaders(headers);
    this.deadlines.clear('stream_connect_seconds');
    this.deadlines.heard();
    if (status >= 300) this.refusal = { status, headers, body: Buffer.alloc(0) };
    else this.plan.decoder.expect(headers, this.plan.isStream);
  }

  onData(chunk: Buffer): void {
    if (!this.resolve) return;
    this.deadlines.heard();
    if (this.refusal) {
      this.refusal.body = Buffer.concat([this.refusal.body, chunk]);
      if (this.refusal.body.length > MAX_ERROR_BYTES)
        this.fail({ kind: 'outage', reason: 'The error is too long' });
      return;
    }
    if (!this.isCommitted) this.heldBytes.add(chunk);
    // A read that brings a stream's first token is passed on, however large.
    const fits = this.heldBytes.total <= this.plan.maxHeldBytes;
    if (fits || !this.plan.isHeld) this.take(this.plan.decoder.push(chunk));
    if (!fits && !this.isCommitted) this.take({ events: [tooLarge('max_answer_bytes')], wire: [] });
  }

  onEnd(): void {
    this.hasEnded = true;
    this.stopLingering?.();
    this.conclude(false, 'The answer ended before it was complete');
  }

  onError(error: Error): void {
    if (!(error instanceof OwnFault)) {
      this.conclude(true, describeConnectionError(error));
      return;
    }
    // As a refusal it moves the request on, and counts for nothing in the target's health.
    this.refusal = undefined;
    this.fail({ kind: 'refusal', reason: error.message, status: 500, code: 'internal_error' });
  }

  private conclude(wasCut: boolean, reason: string): void {
    if (this.resolve && !this.refusal) this.take(this.plan.decoder.end(wasCut));
    this.fail({ kind: 'outage', reason });
  }

  private take(decoded: Decoded): void {
    const { events } = decoded;
    if (events.length === 0 && decoded.wire.length === 0) return;
    const error = events.find((event) => event.type === 'error');
    if (!error && events.length > 0) {
      this.deadlines.heardContent();
      this.plan.watch?.heard();
    }
    // An error that arrives with the first token can still be hidden.
    if (!error || this.isCommitted) this.deliver(decoded);
    if (error) this.fail(this.plan.classify(undefined, {}, error.body));
  }

  private deliver(decoded: Decoded): void {
    const isProviderStreaming = this.plan.decoder.isStream === true;
    try {
      this.answer ??= this.plan.createHeldAnswer(isProviderStreaming);
      this.answer.add(decoded);
    } catch (error) {
      if (!(error instanceof UnsoundAnswerError)) throw error;
      this.fail(failureFor(error));
      return;
    }
    const finish = decoded.events.find((event) => event.type === 'finish');
    if (this.firstTokenMs === undefined) this.watchForFirstToken(decoded.events);
    const { firstTokenMs } = this;
    if (firstTokenMs === undefined || (this.plan.isHeld && !finish)) return;
    if (!this.isCommitted) this.plan.onCommit();
    this.isCommitted = true;
    const isKeepingUp = this.answer.flush();
    if (finish) this.settle({ outcome: 'answered', finish, firstTokenMs, wasStreamed: isProviderStreaming });
    else if (!isKeepingUp) this.waitForReader();
  }

  private watchForFirstToken(events: ProviderEvent[]): void {
    if (events.length > 0) this.deadlines.clear('first_token_seconds');
    if (!events.some((event) => isFirstToken(event) || event.type === 'finish')) return;
    this.firstTokenMs = this.plan.clock.now() - this.startedAt;
    this.plan.onFirstToken();
  }

  /** The provider is held back, and its silence meanwhile is not its fault. */
  private waitForReader(): void {
    if (this.stopAwaitingDrain) return;
    this.exchange.pause();
    this.deadlines.ignoreSilence();
    this.stopAwaitingDrain = this.plan.sink.onDrain(() => {
      this.stopAwaitingDrain = undefined;
      this.deadlines.watchSilence();
      this.exchange.resume();
    });
  }

  /** An error status explains the failure better than whatever ended its body. */
  private fail(otherwise: Failure): void {
    if (!this.resolve) return;
    const { refusal } = this;
    const failure = refusal
      ? this.plan.classify(refusal.status, refusal.headers, refusal.body.toString())
      : otherwise;
    this.settle({ outcome: this.isCommitted ? 'broken' : 'failed', failure });
  }

  private settle(result: AttemptResult): void {
    this.resolve?.(result);
    this.resolve = undefined;
    this.deadlines.clearAll();
    this.stopAwaitingDrain?.();
    this.stopWatchingClient();
    if (this.hasEnded) return;
    // A finished answer's last bytes are on their way, and waiting for them keeps the connection for reuse.
    if (result.outcome === 'answered')
      this.stopLingering = this.plan.clock.after(LINGER_MS, () => this.exchange.abort());
    else this.exchange.abort();
  }
}
