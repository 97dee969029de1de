import { SECOND } from '../../base/clock';
import { type ImagePort, SqliteThread } from './sqlite-thread';
import type { Order } from './thread-messages';

const REST_AFTER_MS = 15 * SECOND;

/**
 * One database on SQLite's thread. The thread takes a fifth of an idle proxy's memory, so a database that is left
 * alone is put away as bytes until its next order.
 */
export class RestingImage {
  private thread = SqliteThread.get();
  private port: ImagePort = this.thread.newImage();
  private resting?: Uint8Array;
  private readonly timer: NodeJS.Timeout;
  /** Runs its work when no transaction is open. */
  inTurn?: (work: () => Promise<void>) => Promise<void>;

  constructor(restAfterMs = REST_AFTER_MS) {
    // A thread that has ended is reported at the next order.
    const rest = (): void => void this.inTurn?.(() => this.rest()).catch(() => undefined);
    this.timer = setTimeout(rest, restAfterMs).unref();
  }

  async send<Result = void>(order: Order): Promise<Result> {
    if (order.type === 'close') clearTimeout(this.timer);
    else this.timer.refresh();
    if (this.resting) await this.wake(this.resting);
    return this.port<Result>(order);
  }

  private async rest(): Promise<void> {
    if (this.resting) return;
    this.resting = await this.port<Uint8Array>({ type: 'export' });
    await this.port({ type: 'close' });
    this.thread.endIfUnused();
  }

  /** The thread gets a copy, so that nothing is lost if it can't start. */
  private async wake(bytes: Uint8Array): Promise<void> {
    this.thread = SqliteThread.get();
    this.port = this.thread.newImage();
    await this.port({ type: 'revert', bytes: bytes.slice() });
    this.resting = undefined;
  }
}
