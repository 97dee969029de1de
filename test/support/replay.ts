// A real proxy in front of a provider that sends exact bytes, in any protocol.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { geminiTurn } from './clients/gemini.ts';
import { type AskOptions, PROTOCOLS, type Protocol } from './clients/index.ts';
import { type Reply, startProvider, startTestProxy } from './harness.ts';
import { splitBytes } from './split-bytes.ts';

export interface Replayed {
  protocol: Protocol;
  body: string | Buffer;
  status?: number;
  headers?: Record<string, string>;
  /** The sizes of the pieces that it is written in. By default it is one piece. */
  sizes?: number[];
}

export const CHAT_ROUTES: Record<Protocol, string> = {
  'openai-chat': '/v1/chat/completions',
  'openai-responses': '/v1/responses',
  anthropic: '/v1/messages',
  ollama: '/api/chat',
  gemini: '/v1beta/models/auto:generateContent',
};

/** A one-line question with these fields, as a client of this protocol posts it. */
export function chatRequest(client: Protocol, fields: { model: string; stream?: boolean }): [string, object] {
  if (client !== 'gemini') {
    const historyField = client === 'openai-responses' ? 'input' : 'messages';
    return [CHAT_ROUTES[client], { [historyField]: [{ role: 'user', content: 'Hi' }], ...fields }];
  }
  const { model, stream, ...rest } = fields;
  const method = stream ? 'streamGenerateContent?alt=sse' : 'generateContent';
  return [`/v1beta/models/${model}:${method}`, { contents: [geminiTurn('Hi')], ...rest }];
}

export function sendsBytes({ body, status = 200, headers, sizes = [] }: Omit<Replayed, 'protocol'>): Reply {
  return async ({ response }) => {
    response.writeHead(status, headers);
    for (const piece of splitBytes(body, sizes)) {
      response.write(piece);
      await nextTurn();
    }
    response.end();
  };
}

export function providerSettings(protocol: Protocol, origin: string) {
  return { protocol, base_url: protocol.startsWith('openai') ? `${origin}/v1` : origin };
}

export async function startReplay() {
  const provider = await startProvider();
  const settings = PROTOCOLS.map((protocol) => [
    `as-${protocol}`,
    providerSettings(protocol, provider.origin),
  ]);
  const proxy = await startTestProxy({
    providers: Object.fromEntries(settings),
    governance: { max_retries: 0 },
  });
  let replays = 0;
  /** Each replay has a model of its own, so that no failure opens the breaker of the next. */
  const modelFor = (replayed: Replayed) => {
    provider.script = [sendsBytes(replayed)];
    return `as-${replayed.protocol}/model-${replays++}`;
  };
  const ask = (client: Protocol, replayed: Replayed, options: Partial<AskOptions> = {}) =>
    proxy.ask(client, { stream: true, ...options, model: modelFor(replayed) });
  /** The answer's own bytes, with no SDK to smooth them over. */
  const post = (client: Protocol, replayed: Replayed, body: object = {}) => {
    return proxy.call('POST', ...chatRequest(client, { model: modelFor(replayed), stream: true, ...body }));
  };
  return { proxy, provider, ask, post };
}
