// Two providers, the first failing three times in five, and clients of all four protocols that check each answer.
import type { ServerResponse } from 'node:http';
import { chunk, STREAM_HEADERS, sendFrames, textStream, words } from './chat-answers';
import { checkAnswer } from './check-answer';
import { type Endpoint, encode, send } from './client';
import { startProvider } from './provider';
import { chainConfig } from './turnout';

export interface BadDay {
  config: { providers: object; agents: object; governance: object };
  counts: { failures: number };
  /** Holds the next answers back until there are this many, so that they are all in flight together. */
  gather(count: number): void;
  close(): void;
}

const ERROR = JSON.stringify({ error: { message: 'The server is overloaded.', code: 'server_error' } });
const OPENING = chunk({ role: 'assistant', content: '' });

/** None opens a breaker at once, as a 429 or a timeout would, so that the failures go on. */
const FAILURES: ((response: ServerResponse) => void)[] = [
  (response) => response.writeHead(500).end(ERROR),
  (response) => response.writeHead(529).end(ERROR),
  (response) => response.socket?.resetAndDestroy(),
  (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Bad gateway</html>'),
  (response) => response.writeHead(200, STREAM_HEADERS).end(),
  (response) => response.writeHead(200, STREAM_HEADERS).end(`${OPENING}data: ${ERROR}\n\n`),
  (response) => response.writeHead(200, STREAM_HEADERS).write(OPENING, () => response.destroy()),
];

const CLIENTS: [path: string, historyKey: string][] = [
  ['/v1/chat/completions', 'messages'],
  ['/v1/responses', 'input'],
  ['/v1/messages', 'messages'],
  ['/api/chat', 'messages'],
];

const CHUNKS = 50;
const PREAMBLE = 'Some context. '.repeat(300);

/** Each question has an answer of its own, so that two streams that got mixed would show. */
function answerTo(question: number | string): string[] {
  return words(CHUNKS).map((word) => `${word}-${question}`);
}

export async function startBadDay(pauseMs: number): Promise<BadDay> {
  const counts = { failures: 0 };
  const waiting: (() => void)[] = [];
  let awaited = 0;
  const answer = (response: ServerResponse, tail: string): void => {
    const frames = textStream(answerTo(/Question (\d+)/.exec(tail)?.[1] ?? ''));
    if (waiting.push(() => sendFrames(response, frames, pauseMs)) < awaited) return;
    awaited = 0;
    for (const start of waiting.splice(0)) start();
  };
  const gather = (count: number): void => {
    awaited = count;
  };
  let asked = 0;
  const first = await startProvider((response, tail) => {
    if (asked++ % 5 < 3) FAILURES[counts.failures++ % FAILURES.length]?.(response);
    else answer(response, tail);
  });
  const second = await startProvider(answer);
  const close = (): void => {
    first.close();
    second.close();
  };
  const governance = { max_retries: 0, failure_threshold: 1_000_000 };
  return { config: { ...chainConfig(first.url, second.url), governance }, counts, gather, close };
}

export async function askAndCheck(turnout: Endpoint, question: number, signal?: AbortSignal): Promise<void> {
  const [path = '', historyKey = ''] = CLIENTS[question % CLIENTS.length] ?? [];
  const history = [{ role: 'user', content: `${PREAMBLE}Question ${question}` }];
  const body = encode({ model: 'build', stream: true, max_tokens: 1000, [historyKey]: history });
  checkAnswer(await send(turnout, path, body, { signal }), answerTo(question).join(''));
}
