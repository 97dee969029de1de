import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';

export const JSON_TYPE = 'application/json; charset=utf-8';

export function sendText(
  response: ServerResponse,
  status: number,
  text: string,
  headers: OutgoingHttpHeaders,
): void {
  response.setHeader('content-length', Buffer.byteLength(text)).writeHead(status, headers).end(text);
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
