// Canaries over real sockets: what they say, and what they leave behind.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CANARY_TEXT } from '../../../src/dispatch/canaries/canary-request.ts';
import { startServe } from '../../support/cli.ts';
import {
  chunk,
  eventually,
  FakeClock,
  hangs,
  replies,
  STREAM_END,
  says,
  startChain,
  startProvider,
  startsStream,
  startTestProxy,
  temporaryHome,
  writeConfig,
} from '../../support/harness.ts';
import { FLAVOUR_NAMES, startStrictProvider } from '../../support/strict/index.ts';

const governance = { canary: true };
const lastRecord = async (proxy) => (await proxy.admin('GET', '/admin/requests')).body.requests[0];

describe.each([true, false])('a canary (stream: %s)', (stream) => {
  it.each(FLAVOUR_NAMES)("is valid and tiny at %s, and holds nothing of the user's", async (flavour) => {
    const clock = new FakeClock();
    const provider = await startStrictProvider(flavour);
    onTestFinished(() => provider.close());
    let finishThinking: (reply) => void;
    provider.script(() => new Promise((resolve) => (finishThinking = resolve)));
    const target = {
      provider: 'p',
      model: provider.model,
      params: { max_tokens: 30_000, stop: 'PRIVATE stop' },
      thinking: { level: 'enabled', budget_tokens: 20_000 },
    };
    const agents = { build: { models: [target], system_prompt: 'PRIVATE prompt' } };
    const proxy = await startTestProxy({ providers: { p: provider.config }, agents }, { clock });
    const messages = [{ role: 'user', content: 'PRIVATE question' }];
    const answer = proxy.chat({ stream, messages, user: 'PRIVATE' }, { 'user-agent': 'PRIVATE' });
    await eventually(() => expect(provider.requests).toHaveLength(1));
    await clock.advance(5000);
    await eventually(async () => expect((await proxy.stats()).spend).toHaveLength(1));
    finishThinking({ text: 'Done.' });

    expect((await answer).status).toBe(200);
    const { text, headers } = provider.requests[1];
    expect(provider.rejections).toEqual([]);
    expect(text).toContain(CANARY_TEXT);
    expect(text).toMatch(/(tokens|predict)":16\b/i);
    expect(text + JSON.stringify(headers)).not.toMatch(/PRIVATE|20000/);
    expect((await lastRecord(proxy)).attempts).toMatchObject([{ outcome: 'success', canary: 'answered' }]);
  });
});

const OUT_OF_TOKENS = { finish_reason: 'length', index: 0, message: { role: 'assistant', content: '' } };
const INCOMPLETE = {
  id: 'resp_1',
  object: 'response',
  status: 'incomplete',
  incomplete_details: { reason: 'max_output_tokens' },
  output: [],
};

it.each([
  ['openai-chat', { choices: [OUT_OF_TOKENS] }],
  ['openai-responses', INCOMPLETE],
  ['anthropic', { type: 'message', role: 'assistant', content: [], stop_reason: 'max_tokens' }],
])("a reasoning model that spends a canary's tokens on thought is alive (%s)", async (protocol, body) => {
  const clock = new FakeClock();
  const { proxy, a, b } = await startChain(
    { a: [hangs, replies(200, body)], b: says('From b') },
    { clock, governance, providers: { a: { protocol } } },
  );
  const answer = proxy.chat();
  await eventually(() => expect(a.requests).toHaveLength(1));
  await clock.advance(5000);
  await eventually(async () => expect((await proxy.stats()).spend).toHaveLength(1));
  await clock.advance(10_000);
  replies(200, body)(a.requests[0]);
  expect([(await answer).headers.get('x-turnout-target'), b.requests]).toEqual(['a/m', []]);
});

async function startHung() {
  const clock = new FakeClock();
  const chain = await startChain({ a: hangs, b: says('From b') }, { clock, governance });
  const answer = chain.proxy.chat({ stream: true });
  await eventually(() => expect(chain.a.requests).toHaveLength(1));
  await clock.advance(5000);
  await eventually(() => expect(chain.a.requests).toHaveLength(2));
  await clock.advance(7000);
  expect((await answer).text).toContain('From b');
  return { ...chain, clock };
}

describe('after a canary has moved a request on', () => {
  it('the log says so, and an idle proxy is left with no socket or timer of theirs', async () => {
    const { proxy, a, clock } = await startHung();
    expect(await lastRecord(proxy)).toMatchObject({
      reason: expect.stringContaining('a canary got no answer'),
      attempts: [{ canary: 'unanswered' }, { outcome: 'success' }],
    });
    await clock.advance(180_000);
    await eventually(() => expect(a.requests.filter(({ wasAbandoned }) => !wasAbandoned)).toEqual([]));
    await proxy.close();
    expect(clock.pending).toEqual([]);
  });

  it('a restart does not make a request probe the target', async () => {
    const { proxy, config, clock } = await startHung();
    await proxy.close();
    await clock.advance(600_000);
    const restarted = await startTestProxy(config, { home: proxy.home, clock });
    expect((await restarted.chat()).headers.get('x-turnout-attempts')).toBe('1');
  });
});

describe('in the library, a canary never keeps a program alive', () => {
  /** Canaries are still open when its work is done. A timer that can't keep it alive either notices if it lingers. */
  async function runProgram(hungUrl) {
    const b = await startProvider(says('From b'));
    const config = {
      providers: { a: { base_url: hungUrl }, b: { base_url: b.baseUrl } },
      agents: { build: { models: ['a/m', 'b/m'] } },
    };
    const program = `require('turnout-llm').createRouter(${JSON.stringify(config)}).then(async (router) => {
      console.log((await router.agent().invoke('Hello')).text);
      setTimeout(() => console.log('Kept alive'), 15000).unref();
    })`;
    return (await promisify(execFile)(process.execPath, ['-e', program], { env: {} })).stdout;
  }

  it('while it waits for an answer', async () => {
    const a = await startProvider(hangs);
    expect([await runProgram(a.baseUrl), a.requests.length]).toEqual(['From b\n', 3]);
  });

  it('while it is still connecting', async () => {
    const mute = createServer((socket) => socket.on('error', () => {}).resume());
    await once(mute.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void mute.close());
    expect(await runProgram(`https://127.0.0.1:${mute.address().port}/v1`)).toBe('From b\n');
  });
});

it.skipIf(process.platform === 'win32')('a proxy that was paused blames nobody', async () => {
  const a = await startProvider();
  const home = temporaryHome();
  const agents = { build: { models: ['a/m'], idle_seconds: 2, timeout_seconds: 3 } };
  writeConfig(home, { providers: { a: { base_url: a.baseUrl } }, agents });
  const proxy = await startServe(home);
  a.script = [
    async (received) => {
      // Node runs its timers before it reads only if it was stopped while idle, and before the bytes came.
      await delay(200);
      proxy.child.kill('SIGSTOP');
      await delay(300);
      startsStream(chunk({ content: 'Hello' }))(received);
      received.response.end(STREAM_END);
      await delay(4500);
      proxy.child.kill('SIGCONT');
    },
  ];
  expect((await proxy.chat({ stream: true })).text).toMatch(/Hello.*\[DONE]/s);
  expect([await proxy.breakers(), a.requests.length]).toEqual([{ 'build:a:m': 'closed' }, 1]);
});
