// A proxy with 50 agents of 10 targets each, and a steady stream of requests across all of them.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

const AGENTS = 50;
const TARGETS_PER_AGENT = 10;
const REQUESTS_PER_SECOND = 100;
const KEY = 'bench-key';

const ANSWER = JSON.stringify({
  id: 'c1',
  object: 'chat.completion',
  created: 1,
  model: 'm',
  choices: [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }],
  usage: { prompt_tokens: 1000, completion_tokens: 100 },
});

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Each agent's last target always fails, so 50 breakers are open and count down. */
async function startProvider() {
  const server = createServer(async (request, response) => {
    await text(request);
    const isDown = request.url?.startsWith(`/${TARGETS_PER_AGENT - 1}/`) || request.method !== 'POST';
    const answer = () =>
      response
        .writeHead(isDown ? 503 : 200, { 'content-type': 'application/json' })
        .end(isDown ? '{}' : ANSWER);
    setTimeout(answer, 20 + Math.random() * 60);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

function configFor(origin: string) {
  const provider = (index: number) => [
    `provider-${index}`,
    { base_url: `${origin}/${index}/v1`, api_key: 'sk-bench' },
  ];
  const agent = (agentIndex: number) => {
    const price = { input: 3, output: 15 };
    const models = upTo(TARGETS_PER_AGENT).map((index) => ({
      provider: `provider-${index}`,
      model: `model-${agentIndex}`,
      price,
    }));
    return [`agent-${agentIndex}`, { strategy: 'round-robin', models }];
  };
  return {
    providers: Object.fromEntries(upTo(TARGETS_PER_AGENT).map(provider)),
    agents: Object.fromEntries(upTo(AGENTS).map(agent)),
    governance: { max_retries: 0, failure_threshold: 1, cooldown_seconds: 3000 },
  };
}

export async function startWorkload(home: string) {
  const provider = await startProvider();
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, 'config.jsonc'), JSON.stringify(configFor(provider.origin)));
  const env = { HOME: home, TURNOUT_HOME: home, TURNOUT_API_KEY: KEY };
  const proxy = spawn(process.execPath, ['dist/cli.js', 'serve', '--port', '0'], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [greeting] = await once(proxy.stdout, 'data');
  const url = /listening on (\S+)/.exec(String(greeting))?.[1];

  const counts = { sent: 0, answered: 0 };
  async function ask() {
    const response = await fetch(`${url}/v1/chat/completions`, {
      method: 'POST',
      headers: { authorization: `Bearer ${KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify({
        model: `agent-${counts.sent++ % AGENTS}`,
        messages: [{ role: 'user', content: 'Hello' }],
      }),
    });
    await response.text();
    if (response.ok) counts.answered++;
  }

  // Fills every sparkline, which makes the state as large as it gets.
  for (let round = 0; round < 16 * TARGETS_PER_AGENT; round++) await Promise.all(upTo(AGENTS).map(ask));

  // Requests that fall due while this process is held up are still sent.
  const [startedAt, sentBefore] = [performance.now(), counts.sent];
  const timer = setInterval(() => {
    const due = sentBefore + ((performance.now() - startedAt) / 1000) * REQUESTS_PER_SECOND;
    while (counts.sent < due) void ask().catch(() => undefined);
  }, 10);

  return {
    pid: proxy.pid as number,
    counts,
    newLink: () =>
      execFileSync(process.execPath, ['dist/cli.js', 'ui', '--no-open'], { env, encoding: 'utf8' }).trim(),
    async stop() {
      clearInterval(timer);
      proxy.kill('SIGKILL');
      await once(proxy, 'exit');
      provider.server.close().closeAllConnections();
    },
  };
}
