// What the benchmark's providers say, in OpenAI's chat protocol.
import type { ServerResponse } from 'node:http';

const HEAD = { id: 'chatcmpl-1', object: 'chat.completion.chunk', created: 1, model: 'm' };
const USAGE = { prompt_tokens: 100_000, completion_tokens: 500, total_tokens: 100_500 };

export const STREAM_HEADERS = { 'content-type': 'text/event-stream' };

export function chunk(delta: object, finish_reason: string | null = null): Buffer {
  const usage = finish_reason === null ? undefined : USAGE;
  const data = { ...HEAD, choices: [{ index: 0, delta, finish_reason }], usage };
  return Buffer.from(`data: ${JSON.stringify(data)}\n\n`);
}

export function words(count: number): string[] {
  return Array.from({ length: count }, (_, index) => ` w${index}`);
}

export function streamOf(deltas: object[], finishReason = 'stop'): Buffer[] {
  return [
    chunk({ role: 'assistant', content: '' }),
    ...deltas.map((delta) => chunk(delta)),
    chunk({}, finishReason),
    Buffer.from('data: [DONE]\n\n'),
  ];
}

export function textStream(pieces: string[]): Buffer[] {
  return streamOf(pieces.map((content) => ({ content })));
}

export function wholeAnswer(content: string): string {
  const choices = [{ index: 0, message: { role: 'assistant', content }, finish_reason: 'stop' }];
  return JSON.stringify({ ...HEAD, object: 'chat.completion', usage: USAGE, choices });
}

/** Writes each frame by itself, `pauseMs` after the one before or else in the next turn of the event loop. */
export function sendFrames(response: ServerResponse, frames: Buffer[], pauseMs = 0): void {
  let sent = 0;
  const sendNext = (): void => {
    if (response.destroyed) return;
    if (sent === frames.length) {
      response.end();
      return;
    }
    response.write(frames[sent++]);
    if (pauseMs > 0) setTimeout(sendNext, pauseMs);
    else setImmediate(sendNext);
  };
  response.writeHead(200, STREAM_HEADERS);
  sendNext();
}
