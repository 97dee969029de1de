import { words } from './chat-answers';

export interface Workload {
  path: string;
  /** How many requests are measured. Half as many come first, to warm up. */
  count: number;
  body: object;
  answer: string;
}

export const TURN_CHUNKS = 500;
export const SMALL_ANSWER = 'w499';

/** Code, with the escapes and the characters outside ASCII that make a real prompt slow to parse. */
const SOURCE = 'export function add(a: number, b: number) {\n\treturn a + b; // "sum" → é\n}\n'.repeat(64);

/** About 5 KB a message. */
export function conversationOf(length: number): object[] {
  return Array.from({ length }, (_, index) => ({
    role: index % 2 === 0 ? 'user' : 'assistant',
    content: `${index} ${SOURCE}`,
  }));
}

const turn = { stream: true, messages: conversationOf(79) };
const answer = words(TURN_CHUNKS).join('');

export const WORKLOADS = {
  small: {
    path: '/v1/chat/completions',
    count: 3000,
    body: { messages: [{ role: 'user', content: 'hi '.repeat(300) }] },
    answer: SMALL_ANSWER,
  },
  turn: { path: '/v1/chat/completions', count: 150, body: turn, answer },
  translated: { path: '/v1/messages', count: 150, body: { max_tokens: 1000, ...turn }, answer },
} satisfies Record<string, Workload>;

export type WorkloadName = keyof typeof WORKLOADS;
