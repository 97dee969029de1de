import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Tuning } from '../../config/schema/tuning';
import { Deadlines } from '../../dispatch/attempt/deadlines';
import type { Services } from '../../dispatch/services';
import { ClientError } from '../../protocols/client-error';
import { describeConnectionError } from '../../providers/network/connection-error';
import type { Exchange, ProviderRequest, ResponseListener, Transport } from '../../providers/transport';
import { headersForClient } from './address';
import { KeyMask } from './key-mask';

export interface RawPlan {
  services: Services;
  transport: Transport;
  request: ProviderRequest;
  keys: string[];
  tuning: Tuning;
  response: ServerResponse;
  signal: AbortSignal;
}

/** The provider's status once its answer has gone through whole. */
export type RawOutcome = number | 'cancelled' | ClientError;

const MAX_ERROR_BYTES = 1024 * 1024;

/** Pipes one answer to the client. An error is held until it is whole, to take every known secret out. */
export class RawExchange implements ResponseListener {
  readonly outcome: Promise<RawOutcome>;
  private resolve?: (outcome: RawOutcome) => void;
  private readonly plan: RawPlan;
  private readonly deadlines: Deadlines;
  private mask: KeyMask;
  private readonly exchange: Exchange;
  private refusal?: { status: number; headers: IncomingHttpHeaders; body: Buffer };

  constructor(plan: RawPlan) {
    this.plan = plan;
    this.outcome = new Promise((resolve) => {
      this.resolve = resolve;
    });
    this.mask = new KeyMask(plan.keys);
    this.deadlines = new Deadlines(plan.services.clock, plan.tuning, (reason) => this.fail(504, reason));
    this.deadlines.start(false, () => false);
    this.exchange = plan.transport.send(plan.request, this);
    plan.signal.addEventListener('abort', this.cancel);
    plan.response.on('drain', this.resume);
  }

  onToken(token: string): void {
    this.mask = new KeyMask([...this.plan.keys, token]);
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    this.deadlines.heard();
    if (status >= 300) this.refusal = { status, headers, body: Buffer.alloc(0) };
    else
      this.plan.response
        .writeHead(status, headersForClient(headers, this.plan.services.redact))
        .flushHeaders();
  }

  onData(chunk: Buffer): void {
    this.deadlines.heard();
    this.deadlines.heardContent();
    if (this.refusal) {
      this.refusal.body = Buffer.concat([this.refusal.body, chunk]);
      if (this.refusal.body.length > MAX_ERROR_BYTES) this.fail(502, "The provider's error is too long");
    } else if (!this.plan.response.write(this.mask.push(chunk))) {
      this.deadlines.ignoreSilence();
      this.exchange.pause();
    }
  }

  onEnd(): void {
    const { response, services } = this.plan;
    const { refusal } = this;
    if (refusal) response.writeHead(refusal.status, headersForClient(refusal.headers, services.redact));
    response.end(refusal ? services.redact(refusal.body.toString()) : this.mask.end());
    this.settle(response.statusCode);
  }

  onError(error: Error): void {
    this.fail(502, describeConnectionError(error));
  }

  private readonly resume = (): void => {
    this.deadlines.watchSilence();
    this.exchange.resume();
  };

  private readonly cancel = (): void => {
    this.exchange.abort();
    this.settle('cancelled');
  };

  private fail(status: number, reason: string): void {
    this.exchange.abort();
    this.settle(new ClientError(status, 'provider_failed', reason));
  }

  private settle(outcome: RawOutcome): void {
    this.deadlines.clearAll();
    this.plan.signal.removeEventListener('abort', this.cancel);
    this.plan.response.off('drain', this.resume);
    this.resolve?.(outcome);
  }
}
