import { Agent, type OutgoingHttpHeaders, request } from 'node:http';

export interface Endpoint {
  url: string;
  headers?: OutgoingHttpHeaders;
}

export interface Reply {
  status: number;
  text: string;
  /** The longest wait for the next piece of the body, after its first. */
  longestPauseMs: number;
}

export interface Sending {
  method?: string;
  headers?: OutgoingHttpHeaders;
  signal?: AbortSignal;
}

export const connections = new Agent({ keepAlive: true, maxFreeSockets: 2000, timeout: 4000 });

export function encode(body: object): Buffer {
  return Buffer.from(JSON.stringify(body));
}

export function send(to: Endpoint, path: string, body?: Buffer, sending: Sending = {}): Promise<Reply> {
  const { method = body ? 'POST' : 'GET', signal } = sending;
  const headers = { 'content-type': 'application/json', ...to.headers, ...sending.headers };
  return new Promise((resolve, reject) => {
    const outgoing = request(to.url + path, { agent: connections, method, headers, signal }, (response) => {
      const pieces: Buffer[] = [];
      let heardAt: number | undefined;
      let longestPauseMs = 0;
      response.on('error', reject).on('data', (piece: Buffer) => {
        const now = performance.now();
        longestPauseMs = Math.max(longestPauseMs, now - (heardAt ?? now));
        heardAt = now;
        pieces.push(piece);
      });
      response.on('end', () => {
        resolve({ status: response.statusCode ?? 0, text: Buffer.concat(pieces).toString(), longestPauseMs });
      });
    });
    outgoing.on('error', reject).end(body);
  });
}

/** Does `work` `count` times, `atOnce` at a time. */
export async function repeat(
  count: number,
  atOnce: number,
  work: (index: number) => Promise<unknown>,
): Promise<void> {
  let started = 0;
  const lane = async (): Promise<void> => {
    while (started < count) await work(started++);
  };
  await Promise.all(Array.from({ length: atOnce }, lane));
}
