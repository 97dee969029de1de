// The one error boundary on the way out. A listener runs inside a socket's callback, where a throw would end the
// process and every other answer with it.
import type { IncomingHttpHeaders } from 'node:http';
import type { Log } from '../base/log';
import { ConnectionError } from './network/connection-error';
import type { Exchange, ResponseListener } from './transport';

/** Turnout's own code threw, which says nothing about the provider. */
export class OwnFault extends ConnectionError {
  constructor() {
    super('A fault in Turnout stopped this attempt; its log says where');
  }
}

/** The message is left out, since it may quote an answer. */
function locate(thrown: unknown): string {
  if (!(thrown instanceof Error)) return typeof thrown;
  const frames =
    (thrown.stack ?? '')
      .split(thrown.message)
      .at(-1)
      ?.match(/^ +at .*$/gm) ?? [];
  return [thrown.name, ...frames].join('\n');
}

/** A listener that throws hears `OwnFault`, and then nothing more. */
export class GuardedListener implements ResponseListener {
  exchange?: Exchange;
  private listener?: ResponseListener;
  private readonly log: Log;

  constructor(listener: ResponseListener, log: Log) {
    this.listener = listener;
    this.log = log;
  }

  onToken(token: string): void {
    this.guard((listener) => listener.onToken?.(token));
  }

  onHead(status: number, headers: IncomingHttpHeaders): void {
    this.guard((listener) => listener.onHead(status, headers));
  }

  onData(chunk: Buffer): void {
    this.guard((listener) => listener.onData(chunk));
  }

  onEnd(): void {
    this.guard((listener) => listener.onEnd());
  }

  onError(error: Error): void {
    this.guard((listener) => listener.onError(error));
  }

  private guard(call: (listener: ResponseListener) => void): void {
    const { listener } = this;
    try {
      if (listener) call(listener);
    } catch (thrown) {
      this.listener = undefined;
      this.report(thrown);
      this.exchange?.abort();
      try {
        listener?.onError(new OwnFault());
      } catch (again) {
        this.report(again);
      }
    }
  }

  private report(thrown: unknown): void {
    this.log('error', `A fault in Turnout while it read a provider's answer: ${locate(thrown)}`);
  }
}
