import { Worker } from 'node:worker_threads';
import { bundlePath } from '../../base/installation';
import { messageOf } from '../../base/thrown';
import { StoreError } from '../database';
import type { MessageToThread, Order, Reply } from './thread-messages';

/** Sends an order about one image. */
export type ImagePort = <Result = void>(order: Order) => Promise<Result>;

interface Waiter {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

const SCRIPT = 'sqlite-thread.js';
// Its rows live no longer than one message.
const YOUNG_HEAP_MB = 2;

/** A small buffer may share its memory with others, and is copied instead. */
function handedOver(order: Order): ArrayBuffer[] {
  const bytes = 'bytes' in order ? order.bytes : undefined;
  return bytes && bytes.length === bytes.buffer.byteLength ? [bytes.buffer as ArrayBuffer] : [];
}

/** Holds the images of all the stores in this process, and keeps it alive only while an order is out. */
export class SqliteThread {
  private static current?: SqliteThread;
  private readonly worker: Worker;
  private readonly waiters: Waiter[] = [];
  private imageCount = 0;
  private readonly openImages = new Set<number>();
  private failure?: StoreError;

  /** Starts it if need be. */
  static get(): SqliteThread {
    if (!SqliteThread.current || SqliteThread.current.failure) SqliteThread.current = new SqliteThread();
    return SqliteThread.current;
  }

  private constructor() {
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_HEAP_MB };
    this.worker = new Worker(bundlePath(SCRIPT), { name: 'sqlite', env: {}, execArgv: [], resourceLimits });
    this.worker
      .on('message', (reply: Reply) => this.receive(reply))
      .on('error', (error) => this.fail(messageOf(error)))
      .on('exit', (code) => this.fail(`exit code ${code}`))
      .unref();
  }

  newImage(): ImagePort {
    const image = this.imageCount++;
    this.openImages.add(image);
    return <Result>(order: Order) => {
      if (order.type === 'close') this.openImages.delete(image);
      return this.send({ image, order }) as Promise<Result>;
    };
  }

  endIfUnused(): void {
    if (this.openImages.size > 0 || this.waiters.length > 0) return;
    if (SqliteThread.current === this) SqliteThread.current = undefined;
    void this.worker.terminate();
  }

  private send(message: MessageToThread): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.worker.postMessage(message, handedOver(message.order));
      if (this.waiters.push({ resolve, reject }) === 1) this.worker.ref();
    });
  }

  private receive(reply: Reply): void {
    const waiter = this.waiters.shift();
    if (this.waiters.length === 0) this.worker.unref();
    if ('failure' in reply) waiter?.reject(new Error(reply.failure));
    else waiter?.resolve(reply.result);
  }

  private fail(cause: string): void {
    this.failure ??= new StoreError(
      `The store's thread has ended (${cause}). Model requests go on, but nothing is saved. Restart Turnout.`,
    );
    for (const waiter of this.waiters.splice(0)) waiter.reject(this.failure);
  }
}
