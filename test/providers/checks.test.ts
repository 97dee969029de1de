import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.ts';
import {
  chunk,
  fails,
  type Reply,
  replies,
  says,
  startChain,
  startProvider,
  startsStream,
} from '../support/harness.ts';

const callsTool: Reply = (received) => {
  const call = {
    index: 0,
    id: 'call_1',
    type: 'function',
    function: { name: 'get_weather', arguments: '{"city":"Oslo"}' },
  };
  startsStream(chunk({ role: 'assistant', tool_calls: [call] }), chunk({}, 'tool_calls'))(received);
  received.response.end('data: [DONE]\n\n');
};

describe('turnout test', () => {
  it('talks to each target by itself, and says what works and what to fix', async () => {
    const { proxy, good } = await startChain({
      locked: fails(401),
      good: [callsTool, says('17 degrees')],
      chatty: says('It is cold'),
      forgetful: [callsTool, fails(400, 'No tool role here')],
    });
    const { code, stdout } = await runCli(proxy.home, ['test', 'build']);
    expect(code).toBe(1);
    expect(stdout).toMatch(/locked\/m\n {2}FAILED .* s: The key was refused.*api_key/);
    expect(stdout).toMatch(/good\/m\n {2}ok /);
    expect(stdout).toMatch(/chatty\/m\n {2}FAILED .*did not call the tool/);
    expect(stdout).toMatch(/forgetful\/m\n {2}FAILED .*failed on the result\. No tool role here/);
    expect(stdout).toContain('Passed: 1 of 4');
    expect(good.requests[1]?.body.messages.at(-1)).toMatchObject({ role: 'tool', tool_call_id: 'call_1' });
  });

  it('can take one target, and exits with 0 when all is well', async () => {
    const { proxy, other } = await startChain({ other: fails(500), good: [callsTool, says('17')] });
    const { code, stdout } = await runCli(proxy.home, ['test', 'build', '--target', 'good/m', '--json']);
    expect([code, other.requests]).toEqual([0, []]);
    expect(JSON.parse(stdout).results).toMatchObject([{ target: 'good/m', ok: true }]);
    const misspelled = await proxy.admin('POST', '/admin/test', { agent: 'build', target: 'god/m' });
    expect([misspelled.status, misspelled.text]).toEqual([404, expect.stringContaining('good/m')]);
  });
});

describe('checking a provider before it is saved', () => {
  async function startChecker() {
    const { proxy } = await startChain({ a: says('Hi') }, { env: { OPENAI_API_KEY: 'sk-of-the-proxy' } });
    const fresh = await startProvider();
    const keys: unknown[] = [];
    fresh.onGet = (received) => {
      keys.push(received.headers.authorization);
      const isRight = received.headers.authorization === 'Bearer sk-right-key';
      (isRight ? replies(200, { data: [{ id: 'gpt-4o' }] }) : fails(401))(received);
    };
    const check = (settings: object) =>
      proxy.admin('POST', '/admin/providers/check', {
        name: 'openai',
        config: { base_url: fresh.baseUrl, ...settings },
      });
    return { check, keys };
  }

  it('lists its models with price and window, or says that the key is wrong', async () => {
    const { check } = await startChecker();
    expect((await check({ api_key: ' sk-right-key\n' })).body).toMatchObject({
      ok: true,
      key_checked: true,
      models: [{ id: 'gpt-4o', context_window: 128_000, price: { input: 2.5, output: 10 } }],
    });
    expect((await check({ api_key: 'sk-wrong-key' })).body).toMatchObject({
      ok: false,
      reason: 'The key was refused (HTTP 401)',
    });
    expect((await check({ base_url: 'nonsense' })).status).toBe(400);
  });

  it("sends none of the proxy's own variables to the address that it is given", async () => {
    const { check, keys } = await startChecker();
    expect((await check({})).body.ok).toBe(false);
    expect((await check({ api_key: '${env:OPENAI_API_KEY}' })).body.ok).toBe(false);
    expect(keys).toEqual([]);
  });
});
