// A provider inside the benchmark's own process, for the measurements that script its answers.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Provider {
  url: string;
  close(): void;
}

const BACKLOG = 4096;
const TAIL_BYTES = 500;

/** `answer` is given the end of the request's body, where the question is. */
export async function startProvider(
  answer: (response: ServerResponse, tail: string) => void,
): Promise<Provider> {
  const server = createServer((request, response) => {
    let tail = '';
    request.on('data', (piece: Buffer) => {
      tail = (tail + piece.subarray(-TAIL_BYTES).toString()).slice(-TAIL_BYTES);
    });
    request.on('end', () =>
      request.method === 'GET' ? response.writeHead(404).end() : answer(response, tail),
    );
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: BACKLOG }), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  };
}
