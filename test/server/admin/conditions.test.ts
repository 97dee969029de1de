import { expect, test } from 'vitest';
import { freePort } from '../../support/free-port';
import {
  chunk,
  eventually,
  FakeClock,
  fails,
  replies,
  STREAM_END,
  says,
  startChain,
  startProvider,
  startsStream,
  startTestProxy,
  writeConfig,
} from '../../support/harness';

const HOUR = 3_600_000;
const healthOf = async (proxy, agent = 'build') =>
  (await proxy.admin('GET', '/admin/health')).body.agents[agent];
const conditionsOf = async (proxy, agent?) =>
  (await healthOf(proxy, agent)).map(({ condition }) => condition);
const agentOf = async (proxy) => (await proxy.admin('GET', '/admin/state')).body.agents[0];

function startWith(provider, models, settings = {}, options = {}) {
  const providers = { work: { base_url: provider.baseUrl, api_key: 'sk-work', ...settings } };
  return startTestProxy({ providers, agents: { build: { models } } }, options);
}

test('only a model that has answered is ok', async () => {
  const { proxy } = await startChain({ a: says('Hi'), b: says('Hi') });
  expect(await conditionsOf(proxy)).toEqual(['untried', 'untried']);
  await proxy.chat();
  expect(await conditionsOf(proxy)).toEqual(['ok', 'untried']);
});

test.each([
  ['a refused key', fails(401, 'Wrong key'), 'needs_you', 'key'],
  ['an unknown model', fails(404, { code: 'model_not_found' }), 'needs_you', 'model'],
  ['spent credit', fails(429, { code: 'insufficient_quota' }), 'needs_you', 'credit'],
  ['a rate limit', fails(429, 'Slow down', { 'retry-after': '30' }), 'limited', undefined],
  ['one outage, below the threshold', fails(503), 'failing', undefined],
])(
  'after %s, neither time, a reset nor a restart clears it, and a success does',
  async (_, reply, condition, need) => {
    const clock = new FakeClock();
    const governance = { max_retries: 0, canary: false };
    const { a, proxy, config } = await startChain({ a: reply, b: says('Hi') }, { clock, governance });
    const { headers } = await proxy.chat();
    const [seen] = await healthOf(proxy);
    expect(seen).toMatchObject({ condition, request_id: headers.get('x-request-id') });
    expect([seen.need, seen.seen_at]).toEqual([need, new Date(clock.now()).toISOString()]);
    expect(await agentOf(proxy)).toMatchObject({ answering: 'b/m', is_on_fallback: true });

    await clock.advance(2 * HOUR);
    expect(await conditionsOf(proxy)).toEqual([condition, 'ok']);
    await proxy.admin('POST', '/admin/breakers/reset', {});
    await proxy.admin('POST', '/admin/stats/reset', {});
    await proxy.close(0);
    const restarted = await startTestProxy(config, { home: proxy.home, clock });
    expect(await conditionsOf(restarted)).toEqual([condition, 'ok']);

    a.script = [says('Hi')];
    await restarted.chat();
    const [mended] = await healthOf(restarted);
    expect([mended.condition, mended.reason, mended.request_id]).toEqual(['ok', undefined, undefined]);
  },
);

test('a new key starts afresh, with no word of the old one', async () => {
  const { proxy, config } = await startChain({ a: fails(401, 'Wrong key') });
  await proxy.chat();
  writeConfig(proxy.home, { ...config, providers: { a: { ...config.providers.a, api_key: 'sk-new' } } });
  await eventually(async () => expect(await conditionsOf(proxy)).toEqual(['untried']));
  expect((await healthOf(proxy))[0].reason).toBeUndefined();
  expect((await agentOf(proxy)).failed_request).toBeUndefined();
});

test('every agent sees what one has seen', async () => {
  const provider = await startProvider(says('Hi'), fails(503));
  const proxy = await startTestProxy({
    providers: { work: { base_url: provider.baseUrl } },
    agents: { build: { models: ['work/m'] }, fast: { models: ['work/m'] } },
    governance: { max_retries: 0 },
  });
  await proxy.chat({ model: 'fast' });
  await proxy.chat({ model: 'build' });
  expect(await conditionsOf(proxy, 'fast')).toEqual(['failing']);
});

test('an answer that began earlier does not clear a failure that came meanwhile', async () => {
  const clock = new FakeClock();
  let slow;
  const begins = (received) => {
    slow = received.response;
    startsStream(chunk({ content: 'Hi' }))(received);
  };
  const { proxy } = await startChain({ a: [begins, fails(401, 'Revoked')] }, { clock });
  const headers = { authorization: 'Bearer test-client-key' };
  const body = JSON.stringify({
    model: 'auto',
    stream: true,
    messages: [{ role: 'user', content: 'Hello' }],
  });
  const streaming = await fetch(`${proxy.url}/v1/chat/completions`, { method: 'POST', headers, body });
  await clock.advance(1000);
  await proxy.chat();
  slow.end(STREAM_END);
  await streaming.text();
  expect(await conditionsOf(proxy)).toEqual(['needs_you']);
});

test("a fault of the request leaves the model's condition, and shows on the agent", async () => {
  const { a, proxy } = await startChain({ a: says('Hi') });
  await proxy.chat();
  a.script = [fails(400, 'No')];
  const { headers } = await proxy.chat();
  expect(await conditionsOf(proxy)).toEqual(['ok']);
  expect((await agentOf(proxy)).failed_request).toMatchObject({
    id: headers.get('x-request-id'),
    reason: expect.stringContaining('HTTP 400'),
  });

  a.script = [says('Hi')];
  await proxy.chat();
  expect((await agentOf(proxy)).failed_request).toBeUndefined();
});

test('an agent whose first choice refused its last request is on its fallback', async () => {
  const { a, proxy } = await startChain({ a: says('Hi'), b: says('Hi') });
  await proxy.chat();
  a.script = [fails(400, 'No')];
  await proxy.chat();
  expect(await agentOf(proxy)).toMatchObject({ answering: 'b/m', is_on_fallback: true });
});

test('a pause hides what was seen, until it ends', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  await proxy.chat();
  await proxy.admin('POST', '/admin/breakers/open', { key: 'a/m' });
  expect(await conditionsOf(proxy)).toEqual(['paused']);
  await proxy.admin('POST', '/admin/breakers/reset', {});
  expect(await conditionsOf(proxy)).toEqual(['ok']);
});

test('a spent budget is a limit that the user can raise', async () => {
  const provider = await startProvider(says('Hi'));
  const model = { provider: 'work', model: 'm', price: { input: 1e6, output: 1e6 } };
  const proxy = await startWith(provider, [model], { daily_budget_usd: 1 });
  await proxy.chat();
  expect(await healthOf(proxy)).toMatchObject([{ condition: 'limited', need: 'budget' }]);
});

test('a missing key or provider needs the user from the start', async () => {
  const proxy = await startTestProxy({
    providers: { anthropic: {} },
    agents: { build: { models: ['anthropic/claude-sonnet-4-6', 'nobody-has-this'] } },
  });
  expect(await healthOf(proxy)).toMatchObject([
    { condition: 'needs_you', need: 'key' },
    { condition: 'needs_you', need: 'provider' },
  ]);
});

test('a closed port shows before any request', async () => {
  const proxy = await startWith({ baseUrl: `http://127.0.0.1:${await freePort()}/v1` }, ['work/m']);
  const expected = { condition: 'failing', need: 'address', reason: expect.stringContaining('ECONNREFUSED') };
  await eventually(async () => expect(await healthOf(proxy)).toMatchObject([expected]));
});

test("a key that can't list models needs the user only until it answers", async () => {
  const provider = await startProvider(says('Hi'));
  provider.onGet = fails(401, 'Wrong key');
  const proxy = await startWith(provider, ['work/m']);
  await eventually(async () => expect(await conditionsOf(proxy)).toEqual(['needs_you']));
  await proxy.chat();
  expect(await conditionsOf(proxy)).toEqual(['ok']);
});

test('a model that the list lacks is named, and a success settles it', async () => {
  const provider = await startProvider(says('Hi'));
  provider.onGet = replies(200, { data: [{ id: 'qwen3-coder' }] });
  const proxy = await startWith(provider, ['work/qwen3-codr', 'work/some-alias', 'work/qwen3-coder']);
  await eventually(async () =>
    expect(await healthOf(proxy)).toMatchObject([
      { condition: 'needs_you', reason: 'work does not list "qwen3-codr". Did you mean "qwen3-coder"?' },
      { condition: 'untried', reason: 'work does not list "some-alias".' },
      { condition: 'untried' },
    ]),
  );
  await proxy.chat();
  expect((await conditionsOf(proxy))[0]).toBe('ok');
});
