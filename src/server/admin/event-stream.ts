import type { ServerResponse } from 'node:http';
import { SECOND } from '../../base/clock';

/** Keeps a load balancer from closing a quiet connection. */
export const HEARTBEAT_MS = 25 * SECOND;

/** Several feeds may share one stream, and the first opens it. */
export function openEventStream(response: ServerResponse): void {
  if (response.headersSent) return;
  response.writeHead(200, {
    'content-type': 'text/event-stream',
    'cache-control': 'no-cache',
    'x-accel-buffering': 'no',
  });
}
