import type { IncomingHttpHeaders } from 'node:http';
import { RefusedCall } from '../fetch-whole';
import type { Exchange, ResponseListener, Transport } from '../transport';
import { withSignInAdvice } from './sign-in-fault';
import type { Signed } from './signer';

type Sign = (refusedToken?: string) => Promise<Signed>;

/** One request: signed first, and once more with a fresh token if the provider refuses that one. */
export class SignedExchange implements Exchange, ResponseListener {
  private readonly transport: Transport;
  private readonly sign: Sign;
  private readonly refusals: number[];
  private listener?: ResponseListener;
  private exchange?: Exchange;
  private firstToken?: string;
  private advice?: string;

  constructor(transport: Transport, sign: Sign, refusals: number[], listener: ResponseListener) {
    this.transport = transport;
    this.sign = sign;
    this.refusals = refusals;
    this.listener = listener;
    void this.start();
  }

  get isConnecting(): boolean | undefined {
    return this.exchange?.isConnecting;
  }

  pause(): void {
    this.exchange?.pause();
  }

  resume(): void {
    this.exchange?.resume();
  }

  abort(): void {
    this.listener = undefined;
    this.exchange?.abort();
  }

  onToken(token: string): void {
    this.listener?.onToken?.(token);
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    if (!this.refusals.includes(status) || !this.firstToken) {
      const { advice } = this;
      this.listener?.onHead(status, status >= 400 && advice ? withSignInAdvice(headers, advice) : headers);
      return;
    }
    this.exchange?.abort();
    void this.start(this.firstToken);
  }

  onData(chunk: Buffer): void {
    this.listener?.onData(chunk);
  }

  onEnd(): void {
    this.listener?.onEnd();
  }

  onError(error: Error): void {
    this.listener?.onError(error);
  }

  private async start(refusedToken?: string): Promise<void> {
    try {
      const { request, token, advice } = await this.sign(refusedToken);
      this.firstToken = refusedToken ? undefined : token;
      this.advice = advice;
      this.onToken(token);
      if (this.listener) this.exchange = this.transport.send(request, this);
    } catch (error) {
      if (error instanceof RefusedCall) this.answerWith(error);
      else this.onError(error as Error);
    }
  }

  /** A refusal to sign in stands in for the provider's answer, and is classified like one. */
  private answerWith({ response }: RefusedCall): void {
    this.listener?.onHead(response.status, response.headers);
    this.onData(Buffer.from(response.text));
    this.onEnd();
  }
}
