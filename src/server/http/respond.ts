import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { SECOND } from '../../base/clock';

export const JSON_TYPE = 'application/json; charset=utf-8';

const MAX_LINGER_MS = 5 * SECOND;

/** Ending would close the connection under an upload, and its client would see a broken pipe and no answer. */
function endAfterUpload(response: ServerResponse): void {
  const timer = setTimeout(() => response.end(), MAX_LINGER_MS);
  response.on('close', () => clearTimeout(timer));
  response.req.on('end', () => response.end()).resume();
}

export function sendText(
  response: ServerResponse,
  status: number,
  text: string,
  headers: OutgoingHttpHeaders,
): void {
  response.setHeader('content-length', Buffer.byteLength(text)).writeHead(status, headers);
  if (response.shouldKeepAlive || response.req.complete) {
    response.end(text);
    return;
  }
  response.write(text);
  endAfterUpload(response);
}

export function sendJson(
  response: ServerResponse,
  status: number,
  body: unknown,
  headers?: OutgoingHttpHeaders,
): void {
  sendText(response, status, JSON.stringify(body), { 'content-type': JSON_TYPE, ...headers });
}

/** Model names may hold what a header can't. */
export function headerSafe(text: string): string {
  return text.replace(/[^\x20-\x7e]+/g, (run) => encodeURIComponent(Buffer.from(run).toString()));
}
