// Five simulated providers behind one port, and a config of five agents with five models each.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';

const PRICES: Record<string, { input: number; output: number } | undefined> = {
  'acme/coder-large-2': { input: 3, output: 15 },
  'work/qwen3-coder': { input: 0.4, output: 1.6 },
  'cloud/swift-3-flash': { input: 0.3, output: 2.5 },
  'spare/mini': { input: 0.15, output: 0.6 },
  'local/qwen3:8b': undefined,
};
const AGENTS = ['build', 'fast', 'review', 'docs', 'offline'];

export const FAULTS = {
  overloaded: { status: 503, message: 'The model is overloaded' },
  wrongKey: { status: 401, message: 'Incorrect API key provided' },
  rateLimit: { status: 429, message: 'Rate limit reached', headers: { 'retry-after': '900' } },
};

type Fault = { status: number; message: string; headers?: object };

export async function startProviders() {
  const faults = new Map<string, Fault>();
  let count = 0;
  const server = createServer(async (request, response) => {
    const send = (status: number, body: object, headers = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...headers })
        .end(JSON.stringify(body));
    if (request.method !== 'POST') return send(404, {});
    const { model } = (await json(request)) as { model: string };
    const spread = (++count * 37) % 100;
    await delay(150 + 2 * spread);
    const fault = faults.get(request.url?.split('/')[1] ?? '');
    if (fault) return send(fault.status, { error: { message: fault.message } }, fault.headers);
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Done.' }, finish_reason: 'stop' }];
    const usage = { prompt_tokens: 40_000 + 400 * spread, completion_tokens: 600 + 20 * spread };
    return send(200, { id: 'c1', object: 'chat.completion', created: 1, model, choices, usage });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const models = Object.entries(PRICES).map(([id, price]) => {
    const [provider, model] = id.split('/');
    return { provider, model, price };
  });
  const settingsOf = (name: string) => ({
    base_url: `${origin}/${name}/v1`,
    api_key: 'sk-simulated',
    daily_budget_usd: name === 'acme' ? 10 : undefined,
  });
  const agentOf = (index: number) => ({ models: [...models.slice(index), ...models.slice(0, index)] });
  const config = {
    providers: Object.fromEntries(models.map(({ provider }) => [provider, settingsOf(provider)])),
    agents: Object.fromEntries(AGENTS.map((name, index) => [name, agentOf(index)])),
    governance: { failure_threshold: 2, max_retries: 1, cooldown_seconds: 300 },
  };
  return { config, faults, close: () => server.close().closeAllConnections() };
}
