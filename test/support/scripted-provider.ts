// An OpenAI-compatible provider on a real socket that does whatever a test tells it to.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterUse } from './lifetime.ts';

export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  raw: string;
  body: ReturnType<typeof JSON.parse>;
  response: ServerResponse;
  /** The connection closed before the answer had ended. */
  wasAbandoned: boolean;
}

export type Reply = (received: Received) => unknown;

const USAGE = { prompt_tokens: 11, completion_tokens: 7, total_tokens: 18 };

export function chunk(delta: object, finish_reason: string | null = null, extra = {}) {
  const choices = [{ index: 0, delta, finish_reason }];
  return `data: ${JSON.stringify({ id: 'c1', object: 'chat.completion.chunk', created: 1, model: 'm', choices, ...extra })}\n\n`;
}

export const STREAM_END = `${chunk({}, 'stop', { usage: USAGE })}data: [DONE]\n\n`;

/** Sends the headers of a stream and these frames, and leaves it open. */
export function startsStream(...frames: string[]): Reply {
  return ({ response }) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    for (const frame of frames) response.write(frame);
  };
}

export function replies(status: number, body: unknown, headers = {}): Reply {
  return ({ response }) => {
    response.writeHead(status, { 'content-type': 'application/json', ...headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  };
}

export function fails(status: number, error: string | object = 'It failed', headers = {}): Reply {
  return replies(status, { error: typeof error === 'string' ? { message: error } : error }, headers);
}

/** Streamed or whole, as it was asked. */
export function says(content: string): Reply {
  return (received) => {
    if (received.body?.stream) {
      startsStream(chunk({ role: 'assistant', content }))(received);
      return received.response.end(STREAM_END);
    }
    const choices = [{ index: 0, message: { role: 'assistant', content }, finish_reason: 'stop' }];
    return replies(200, {
      id: 'c1',
      object: 'chat.completion',
      created: 1,
      model: 'm',
      choices,
      usage: USAGE,
    })(received);
  };
}

export const hangs: Reply = () => undefined;
export const resets: Reply = ({ response }) => response.socket?.resetAndDestroy();

/** Takes the replies in turn and repeats the last. Only POSTs count: `onGet` answers the rest, with 404 at first. */
export async function startProvider(...script: Reply[]) {
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => '');
    const { method = '', url = '', headers } = request;
    const body = raw.startsWith('{') ? JSON.parse(raw) : undefined;
    const received = { method, url, headers, raw, body, response, wasAbandoned: false };
    if (method === 'GET') return provider.onGet(received);
    response.on('close', () => {
      received.wasAbandoned = !response.writableEnded;
    });
    provider.requests.push(received);
    return (provider.script.length > 1 ? provider.script.shift() : provider.script[0])?.(received);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const provider = {
    origin,
    baseUrl: `${origin}/v1`,
    script,
    onGet: fails(404, 'No such route'),
    requests: [] as Received[],
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  afterUse(provider.close);
  return provider;
}
