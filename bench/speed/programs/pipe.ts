// The baseline: it reads a request, forwards its bytes and copies the answer back, understanding neither.
// Usage: pipe PORT UPSTREAM_ORIGIN
import { createServer } from 'node:http';
import { Pool } from 'undici';

const [port, upstream = ''] = process.argv.slice(2);
const pool = new Pool(upstream);

createServer((request, response) => {
  const pieces: Buffer[] = [];
  request.on('data', (piece: Buffer) => pieces.push(piece));
  request.on('end', () => {
    const path = request.url ?? '';
    const body = Buffer.concat(pieces);
    pool
      .stream({ path, method: 'POST', body, headers: { 'content-type': 'application/json' } }, (answer) =>
        response.writeHead(answer.statusCode, { 'content-type': answer.headers['content-type'] }),
      )
      .catch(() => response.destroy());
  });
}).listen(Number(port), '127.0.0.1');
