// A provider that answers at once: whole for a short request, and in 500 separate chunks for a long one.
// Usage: upstream PORT
import { createServer } from 'node:http';
import { sendFrames, textStream, wholeAnswer, words } from '../support/chat-answers';
import { SMALL_ANSWER, TURN_CHUNKS } from '../support/workloads';

const SHORT_REQUEST_BYTES = 20_000;
const FRAMES = textStream(words(TURN_CHUNKS));
const WHOLE = wholeAnswer(SMALL_ANSWER);
const MODELS = JSON.stringify({ object: 'list', data: [{ id: 'm', object: 'model' }] });

createServer((request, response) => {
  let size = 0;
  request.on('data', (piece: Buffer) => {
    size += piece.length;
  });
  request.on('end', () => {
    if (size >= SHORT_REQUEST_BYTES) sendFrames(response, FRAMES);
    else response.setHeader('content-type', 'application/json').end(size === 0 ? MODELS : WHOLE);
  });
}).listen(Number(process.argv[2]), '127.0.0.1');
