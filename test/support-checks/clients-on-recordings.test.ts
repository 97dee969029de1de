import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { asExpectation, ask } from '../support/clients/index.ts';
import { describeWithRecordings, loadRecordings, type Recording } from '../support/recordings.ts';

/** These providers depart from OpenAI's format in ways that its SDK cannot read. A proxy has to repair them. */
const UNREADABLE = new Set([
  'anthropic-chat-tool-index-1-stream',
  'mistral-chat-parallel-stream',
  'mistral-chat-reasoning-stream',
  'mistral-chat-tool-no-index-stream',
  'openrouter-chat-200-error',
]);

async function serve(recording: Recording): Promise<string> {
  const server = createServer((request, response) => {
    request.resume();
    response.writeHead(recording.status, recording.headers).end(recording.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function outcomeOf(recording: Recording): Promise<unknown> {
  const url = await serve(recording);
  try {
    return asExpectation(await ask(recording.protocol, { url, model: 'any', stream: recording.stream }));
  } catch (error) {
    // A TypeError is a crash on a malformed body, not a provider's error that was understood.
    return error instanceof TypeError ? { crash: error.message } : { error: true };
  }
}

describeWithRecordings('the clients, on recordings served directly', () => {
  for (const recording of loadRecordings()) {
    if (UNREADABLE.has(recording.name)) {
      it(`cannot read ${recording.name}`, async () => {
        expect(await outcomeOf(recording)).not.toEqual(recording.expect);
      });
    } else {
      it(`read ${recording.name}`, async () => {
        expect(await outcomeOf(recording)).toEqual(recording.expect);
      });
    }
  }
});
