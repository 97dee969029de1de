import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli.ts';
import { eventually, FakeClock, fails, HELLO, hangs, says, startChain } from '../support/harness.ts';

const both = () => ({ a: says('A'), b: says('B') });
const PIXELS = 'A'.repeat(400_000);
const DATA_URL = `data:image/png;base64,${PIXELS}`;
const CALL = { id: 'c', type: 'function', function: { name: 'read', arguments: '{}' } };
const TOOLS = [{ type: 'function', function: { name: 'read' } }];

const SAME_TURN = {
  'openai-chat': {
    tools: TOOLS,
    messages: [
      { role: 'user', content: [{ type: 'image_url', image_url: { url: DATA_URL } }] },
      { role: 'assistant', tool_calls: [CALL] },
      { role: 'tool', tool_call_id: 'c', content: 'ok' },
    ],
  },
  'openai-responses': {
    tools: [{ type: 'function', name: 'read' }],
    input: [
      { role: 'user', content: [{ type: 'input_image', image_url: DATA_URL }] },
      { type: 'function_call', call_id: 'c', name: 'read', arguments: '{}' },
      { type: 'function_call_output', call_id: 'c', output: 'ok' },
    ],
  },
  anthropic: {
    tools: [{ name: 'read', input_schema: { type: 'object' } }],
    messages: [
      { role: 'user', content: 'Look' },
      { role: 'assistant', content: [{ type: 'tool_use', id: 'c', name: 'read', input: {} }] },
      {
        role: 'user',
        content: [
          {
            type: 'tool_result',
            tool_use_id: 'c',
            content: [{ type: 'image', source: { type: 'base64', media_type: 'image/png', data: PIXELS } }],
          },
        ],
      },
    ],
  },
  ollama: {
    tools: TOOLS,
    messages: [
      { role: 'user', content: 'Look', images: [PIXELS] },
      { role: 'assistant', tool_calls: [{ function: { name: 'read', arguments: {} } }] },
      { role: 'tool', tool_name: 'read', content: 'ok' },
    ],
  },
};

describe('POST /admin/explain', () => {
  it.each(Object.entries(SAME_TURN))('reads the features of a request in %s', async (protocol, body) => {
    const { proxy } = await startChain(both());
    const path = `/admin/explain?protocol=${protocol}`;
    const { features } = (await proxy.admin('POST', path, body, { 'x-turnout-priority': 'low' })).body;
    expect(features).toMatchObject({
      message_count: 3,
      has_tool_calls: true,
      has_tools: true,
      has_images: true,
      complexity: 'complex',
      priority: 'low',
    });
    expect(features.total_tokens).toBeLessThan(2000);
  });

  it('foretells the next request, and neither sends nor advances', async () => {
    const { proxy, a, b } = await startChain(both(), { agent: { strategy: 'round-robin' } });
    await proxy.chat();
    for (const _ of [1, 2, 3]) {
      const { body } = await proxy.admin('POST', '/admin/explain', { model: 'build', messages: HELLO });
      expect(body.order).toMatchObject([{ target: 'b/m', reason: 'Its turn' }, { target: 'a/m' }]);
    }
    expect(a.requests.length + b.requests.length).toBe(1);
    expect((await proxy.chat()).headers.get('x-turnout-target')).toBe('b/m');
  });

  it('refuses the client key, an unknown agent and a body with no messages', async () => {
    const { proxy } = await startChain(both());
    expect((await proxy.call('POST', '/admin/explain', { messages: HELLO })).status).toBe(401);
    expect((await proxy.admin('POST', '/admin/explain', { model: 'bild', messages: HELLO })).status).toBe(
      404,
    );
    expect((await proxy.admin('POST', '/admin/explain', {})).status).toBe(400);
  });
});

describe('turnout explain', () => {
  it("shows a workspace's own agent, with the reason for each place", async () => {
    const { proxy } = await startChain(both());
    const rules = [{ name: 'urgent', when: { priority: 'high' }, use: 'b/m' }];
    await proxy.admin('POST', '/workspaces', { name: 'shop' });
    await proxy.admin('PUT', '/workspaces/shop/agents/build', {
      strategy: 'rules',
      models: ['a/m', 'b/m'],
      rules,
    });
    const { stdout } = await runCli(proxy.home, [
      'explain',
      'build',
      '--workspace',
      'shop',
      '--priority',
      'high',
    ]);
    expect(stdout).toMatch(/1\. +b\/m +Rule "urgent" matches\n +2\. +a\/m +As listed/);
    await proxy.admin('POST', '/admin/breakers/open', { key: 'build:a:m' });
    expect((await runCli(proxy.home, ['explain'])).stdout).toMatch(/1\. +b\/m.*\n +out +a\/m +Held open/);
  });

  it('reads a saved request, and says what is wrong with a bad one', async () => {
    const { proxy } = await startChain(both());
    const file = join(proxy.home.dir, 'request.json');
    writeFileSync(file, JSON.stringify(SAME_TURN.anthropic));
    const args = ['explain', 'build', '--request', file, '--protocol', 'anthropic', '--json'];
    expect(JSON.parse((await runCli(proxy.home, args)).stdout).features.has_images).toBe(true);
    writeFileSync(file, '{');
    expect(await runCli(proxy.home, args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/not a JSON/),
    });
  });
});

describe('rates and metrics', () => {
  it('counts attempts for each target, and requests for each agent', async () => {
    const { proxy } = await startChain(
      { a: [fails(500), says('A')], b: says('B') },
      { agent: { max_retries: 0 } },
    );
    for (const _ of [1, 2, 3, 4]) await proxy.chat();
    expect((await proxy.stats()).models['a/m']).toMatchObject({
      success_rate: 0.75,
      error_rate: 0.25,
      in_flight: 0,
    });
    const { text, headers } = await proxy.call('GET', '/metrics');
    expect(headers.get('content-type')).toMatch(/^text\/plain; version=0.0.4/);
    expect(text.split('\n')).toEqual(
      expect.arrayContaining([
        'turnout_requests_total{agent="build",status="200"} 4',
        'turnout_failovers_total{agent="build"} 1',
        'turnout_first_token_seconds_bucket{agent="build",le="+Inf"} 4',
        'turnout_target_errors_total{target="a/m"} 1',
        'turnout_target_output_tokens_total{target="a/m"} 21',
        'turnout_breaker_state{key="build:a:m",state="closed"} 1',
      ]),
    );
    expect((await fetch(`${proxy.url}/metrics`)).status).toBe(401);
  });

  it('counts a wait in every bucket that holds it', async () => {
    const clock = new FakeClock();
    const { proxy, a } = await startChain({ a: [says('At once'), hangs] }, { clock });
    await proxy.chat();
    const slow = proxy.chat();
    await eventually(() => expect(a.requests).toHaveLength(2));
    await clock.advance(1500);
    says('Later')(a.requests[1]);
    await slow;
    const { text } = await proxy.call('GET', '/metrics');
    const counts = [...text.matchAll(/^turnout_first_token_seconds_bucket.* (\d+)$/gm)];
    expect(counts.map(([, count]) => Number(count))).toEqual([1, 1, 1, 2, 2, 2, 2, 2, 2, 2]);
  });

  it("keeps a model's name inside its label", async () => {
    const { proxy } = await startChain(both());
    await proxy.chat({ model: 'a/x"} 1 \\' });
    expect((await proxy.admin('GET', '/metrics')).text).toContain('{target="a/x\\"} 1 \\\\"} 1\n');
  });
});
