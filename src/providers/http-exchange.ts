import type { IncomingHttpHeaders } from 'node:http';
import type { Transform } from 'node:stream';
import type { Dispatcher } from 'undici';
import { createDecompressor } from '../base/decompress';
import type { Waiter } from './network/pools';
import { unrefStartingRequest } from './network/unref-socket';
import type { Exchange, ProviderRequest, ResponseListener } from './transport';

type Controller = Dispatcher.DispatchController;

/**
 * Joins undici's callbacks to a listener, with no stream or promise between a read and its handling. The chunks
 * of one read are handed on as one, as soon as that read has been parsed: none waits for the network.
 */
export class HttpExchange implements Exchange, Dispatcher.DispatchHandler {
  private readonly isBackground?: boolean;
  readonly waiter: Waiter = { isAbandoned: false, giveUp: undefined };
  isConnecting = true;
  private listener?: ResponseListener;
  private controller?: Controller;
  private decompressor?: Transform;
  private chunks: Buffer[] = [];

  constructor(listener: ResponseListener, { isBackground }: ProviderRequest) {
    this.listener = listener;
    this.isBackground = isBackground;
  }

  pause(): void {
    (this.decompressor ?? this.controller)?.pause();
  }

  resume(): void {
    (this.decompressor ?? this.controller)?.resume();
  }

  abort(): void {
    this.listener = undefined;
    this.waiter.isAbandoned = true;
    this.waiter.giveUp?.();
    this.decompressor?.destroy();
    this.controller?.abort(new Error('The request was abandoned.'));
  }

  onRequestStart(controller: Controller): void {
    this.controller = controller;
    this.isConnecting = false;
    if (!this.listener) this.abort();
    else if (this.isBackground) unrefStartingRequest();
  }

  onResponseStart(controller: Controller, status: number, headers: IncomingHttpHeaders): void {
    if (status < 200) return;
    // Some gateways compress even when asked not to.
    this.decompressor = createDecompressor(headers['content-encoding'])
      ?.on('data', (chunk: Buffer) => this.listener?.onData(chunk))
      .on('drain', () => controller.resume())
      .on('end', () => this.listener?.onEnd())
      .on('error', (error) => this.listener?.onError(error));
    this.listener?.onHead(status, headers);
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (this.decompressor) {
      if (!this.decompressor.write(chunk)) controller.pause();
    } else if (this.chunks.push(chunk) === 1) {
      process.nextTick(this.handOn);
    }
  }

  onResponseEnd(): void {
    this.controller = undefined;
    this.handOn();
    if (this.decompressor) this.decompressor.end();
    else this.listener?.onEnd();
  }

  onResponseError(_controller: Controller, error: Error): void {
    this.fail(error);
  }

  private readonly handOn = (): void => {
    const { chunks } = this;
    if (!chunks[0]) return;
    this.chunks = [];
    this.listener?.onData(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
  };

  /** An invalid request is found from within `send`, when the listener may not yet be called. */
  fail(error: Error): void {
    queueMicrotask(() => {
      this.handOn();
      this.listener?.onError(error);
    });
  }
}
