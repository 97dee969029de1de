import { expect, test } from 'vitest';
import { clientName } from '../../../src/dispatch/records/client-name';
import { CLIENT_KEY, FakeClock, fails, says, startChain } from '../../support/harness';

const requestsOf = async (proxy) => (await proxy.admin('GET', '/admin/requests')).body.requests;
const WRONG_KEY = { authorization: 'Bearer sk-not-turnouts' };

test.each([
  ['an unknown model', (proxy) => proxy.chat({ model: 'biuld' }), 404, /"biuld" is not an agent/],
  ['a wrong key', (proxy) => proxy.chat({}, WRONG_KEY), 401, /not Turnout's/],
  ['broken JSON', (proxy) => proxy.call('POST', '/v1/messages', '{"my secret plan'), 400, /JSON/],
  ['a wrong path', (proxy) => proxy.call('POST', '/openai/chat', {}), 404, /no such route/],
  ['an unknown workspace', (proxy) => proxy.call('GET', '/w/gone/v1/models'), 404, /gone/],
  ['a web page', (proxy) => proxy.chat({}, { origin: 'http://localhost:3000' }), 403, /Web pages/],
])('a request turned away for %s is listed and logged, with its reason', async (_, send, status, reason) => {
  const { proxy } = await startChain({ a: says('Hi') });
  const { headers } = await send(proxy);
  const requests = await requestsOf(proxy);
  expect(requests).toMatchObject([
    {
      id: headers.get('x-request-id'),
      status,
      target: null,
      attempts: [],
      reason: expect.stringMatching(reason),
    },
  ]);
  expect(proxy.logs.join()).toMatch(reason);
  expect(JSON.stringify([requests, proxy.logs])).not.toMatch(/sk-not-turnouts|secret plan/);
});

test('a key that was pasted as the model is not kept', async () => {
  const { proxy } = await startChain({ a: says('Hi') });
  for (const model of [CLIENT_KEY, 'sk-secret-a']) await proxy.chat({ model });
  const requests = await requestsOf(proxy);
  expect(requests).toHaveLength(2);
  expect(JSON.stringify([requests, proxy.logs])).not.toMatch(new RegExp(`${CLIENT_KEY}|sk-secret-a`));
});

test('a flood of them crowds out neither the real requests nor the log', async () => {
  const { proxy } = await startChain({ a: says('Hi') }, { clock: new FakeClock() });
  await proxy.chat();
  for (let count = 0; count < 520; count++) await proxy.chat({}, WRONG_KEY);
  const statuses = (await requestsOf(proxy)).map(({ status }) => status);
  expect(statuses).toEqual([...Array(50).fill(401), 200]);
  expect(proxy.logs.filter((line) => line.includes('Turned away'))).toHaveLength(1);
});

test("a browser's icon and the admin API are not listed, and a failed request only once", async () => {
  const { proxy } = await startChain({ a: fails(503) }, { governance: { max_retries: 0 } });
  await proxy.call('GET', '/favicon.ico');
  await proxy.call('GET', '/admin/state');
  await proxy.chat();
  expect(await requestsOf(proxy)).toMatchObject([
    { status: 503, reason: expect.stringMatching(/^a\/m: .*503/) },
  ]);
});

test('the wait counts the attempts that failed', async () => {
  const clock = new FakeClock();
  const after = (ms, reply) => async (received) => {
    await clock.advance(ms);
    reply(received);
  };
  const scripts = { a: after(1800, fails(503)), b: after(126, says('Hi')) };
  const { proxy } = await startChain(scripts, { clock, governance: { max_retries: 0 } });
  await proxy.chat({ stream: true }, { 'user-agent': 'claude-cli/2.1.0 (external, cli)' });
  expect(await requestsOf(proxy)).toMatchObject([
    { client: 'Claude Code', waited_ms: 1926, first_token_ms: 126 },
  ]);
});

test.each([
  ['codex_exec/0.130.0 (Debian 13; x86_64)', 'Codex'],
  ['opencode/1.4.0 ai-sdk/provider-utils/4.0', 'opencode'],
  ['OpenAI/Python 2.1.0', 'OpenAI'],
  ['curl/8.5.0', 'curl'],
  ['<img src=x>', undefined],
  ['x'.repeat(200), undefined],
])('the client "%s" is named %s', (userAgent, name) => {
  expect(clientName(userAgent)).toBe(name);
});
