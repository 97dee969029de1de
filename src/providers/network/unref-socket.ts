import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';

const SENDING = 'undici:client:sendHeaders';

/**
 * Lets the process end while a request waits for its answer. Call it as the request starts: undici names the
 * socket only on this channel, later in the same step. It refs the socket again for the next request.
 */
export function unrefStartingRequest(): void {
  const stop = (): boolean => unsubscribe(SENDING, unref);
  function unref(message: unknown): void {
    stop();
    (message as { socket: Socket }).socket.unref();
  }
  subscribe(SENDING, unref);
  queueMicrotask(stop);
}
