// A provider of any protocol that refuses what a rule tells it to, in that rule's words.

import { fails, type Received, type Reply, replies, startChain } from '../../support/harness.ts';
import { CHAT_ROUTES } from '../../support/replay.ts';
import { ANSWER_FORMATS, completeTurn } from '../../support/strict/answers/index.ts';

export const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';
export const user = (content: unknown = 'Hello') => ({ role: 'user', content });
export const image = (data = PNG) => ({
  type: 'image_url',
  image_url: { url: `data:image/png;base64,${data}` },
});
export const tool = (properties: object, name = 'read') => ({
  type: 'function',
  function: { name, parameters: { type: 'object', properties } },
});

export function answers(protocol = 'openai-chat', text = 'Taken'): Reply {
  return (received) => {
    const turn = completeTurn(protocol, 'account', received.body, { text });
    replies(200, ANSWER_FORMATS[protocol].whole(turn))(received);
  };
}

export function refusesWhen(
  isRefused: (received: Received) => unknown,
  refusal: Reply,
  protocol?: string,
): Reply {
  return (received) => (isRefused(received) ? refusal : answers(protocol))(received);
}

interface PickyOptions {
  protocol?: string;
  status?: number;
  agent?: object;
  [proxyOption: string]: unknown;
}

/** One target, whose breaker would open at its first failure. */
export async function startPicky(
  isRefused: (received: Received) => unknown,
  error: string | object,
  options: PickyOptions = {},
) {
  const { protocol = 'openai-chat', status = 400, agent, ...proxyOptions } = options;
  const { a, proxy, config } = await startChain(
    { a: refusesWhen(isRefused, fails(status, error), protocol) },
    { ...proxyOptions, providers: { a: { protocol } }, agent: { failure_threshold: 1, ...agent } },
  );
  const history = { [protocol === 'openai-responses' ? 'input' : 'messages']: [user()] };
  const limit = protocol === 'anthropic' ? { max_tokens: 1000 } : {};

  /** Gives the answer, and the bodies that this request made the provider receive. */
  async function send(fields = {}, headers = {}) {
    const before = a.requests.length;
    const body = { model: 'auto', stream: false, ...limit, ...history, ...fields };
    const answer = await proxy.call('POST', CHAT_ROUTES[protocol], body, headers);
    const received = a.requests.slice(before);
    return { ...answer, sent: received.map(({ body }) => body), last: received.at(-1) };
  }
  const learnt = async () =>
    (await proxy.admin('GET', '/admin/repairs')).body.repairs.map(({ change }) => change);
  return { a, proxy, config, send, learnt };
}
