import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli.ts';
import { eventually, FakeClock, fails, startTestProxy } from '../../support/harness.ts';
import { answers, startPicky, tool, user } from './picky-provider.ts';

const DAY = 24 * 3600 * 1000;
const refusesSeed = (options = {}) =>
  startPicky(({ body }) => 'seed' in body, "Unsupported parameter: 'seed'", options);

describe('a repair', () => {
  it('that does not help teaches nothing, and is not made twice', async () => {
    const { a, send, learnt } = await startPicky(() => true, "Unsupported parameter: 'top_p'");
    expect(await send({ top_p: 0.5 })).toMatchObject({ status: 400, sent: [{ top_p: 0.5 }, {}] });
    a.script = [answers()];
    expect([(await send({ top_p: 0.5 })).last.body.top_p, await learnt()]).toEqual([0.5, []]);
  });

  it('is not learnt when another was what helped', async () => {
    const { send, learnt } = await startPicky(({ body }) => body.future, 'Bad request (top_p=0.5)');
    const { last } = await send({ top_p: 0.5, future: true });
    expect([last.body.top_p, await learnt()]).toEqual([0.5, ['without future']]);
  });

  const call = { id: 'call_1', type: 'function', function: { name: 'read', arguments: '{}' } };
  const said = (tool_calls) => [user(), { role: 'assistant', content: 'So.', tool_calls }];
  const format = { type: 'json_schema', schema: { type: 'object' } };

  it.each([
    ['no tools', '"tools":[]', 'Unsupported parameter: tools', { tools: [] }, { tools: [tool({})] }],
    [
      'a free choice',
      '"tool_choice":"auto"',
      'Unsupported parameter: tool_choice',
      { tool_choice: 'auto' },
      { tools: [tool({})], tool_choice: 'required' },
    ],
    [
      'no calls',
      '"tool_calls":[]',
      'Nein.',
      { messages: [...said([]), user()] },
      { messages: [...said([call]), { role: 'tool', tool_call_id: 'call_1', content: 'A' }] },
    ],
    ['no stop', '"stop":null', 'Nein.', { stop: null }, { stop: ['END'] }],
    ['no system text', '"system":[]', 'Nein.', { system: [] }, { system: 'Be brief.' }, 'anthropic'],
    [
      'an effort alone',
      'effort',
      'output_config: Extra inputs are not permitted',
      { output_config: { effort: 'high' } },
      { output_config: { format } },
      'anthropic',
    ],
  ])(
    'learnt from %s takes nothing from a later question',
    async (_name, refused, message, first, later, protocol) => {
      const { send, learnt } = await startPicky(({ raw }) => raw.includes(refused), message, { protocol });
      expect([(await send(first)).status, (await learnt()).length]).toEqual([200, 1]);
      expect((await send(later)).sent).toMatchObject([later]);
    },
  );

  it('is named in the request log, whether new or learnt', async () => {
    const { proxy, send } = await refusesSeed();
    await send({ seed: 1 });
    await send({ seed: 2 });
    const { requests } = (await proxy.admin('GET', '/admin/requests')).body;
    expect(
      requests.map(({ attempts }) => attempts.map(({ outcome, repairs }) => [outcome, repairs])),
    ).toEqual([
      [['success', ['without seed']]],
      [
        ['repairable', undefined],
        ['success', ['without seed']],
      ],
    ]);
  });

  it('outlasts a restart, and ends after seven days', async () => {
    const clock = new FakeClock();
    const { a, proxy, config, send } = await refusesSeed({ clock });
    await send({ seed: 1 });
    await proxy.close(0);
    const again = await startTestProxy(config, { home: proxy.home, clock });
    const attempts = async () => (await again.chat({ seed: 1 })).headers.get('x-turnout-attempts');
    await clock.advance(7 * DAY - 1000);
    expect(await attempts()).toBe('1');
    await clock.advance(2000);
    expect([await attempts(), a.requests.length]).toEqual(['2', 5]);
  });

  it('is listed and reset through the admin API', async () => {
    const { proxy, send, learnt } = await refusesSeed();
    await send({ seed: 1 });
    expect((await proxy.admin('GET', '/admin/repairs')).body).toEqual({
      repairs: [{ target: 'a/m', change: 'without seed', learnt_at: expect.stringMatching(/^20.*Z$/) }],
    });
    expect((await proxy.call('GET', '/admin/repairs')).status).toBe(401);
    expect((await proxy.admin('POST', '/admin/repairs/reset', { key: 'a/x' })).status).toBe(404);
    for (const key of ['a/m', 'build:a:m', undefined]) {
      await send({ seed: 1 });
      await proxy.admin('POST', '/admin/repairs/reset', { key });
      expect(await learnt()).toEqual([]);
    }
  });

  it('is listed and reset from the command line', async () => {
    const { proxy, send } = await refusesSeed();
    await send({ seed: 1 });
    const turnout = async (...args) => (await runCli(proxy.home, ['repairs', ...args])).stdout;
    expect(await turnout()).toMatch(/a\/m +without seed/);
    expect(await turnout('--reset', '--target', 'a/m')).toBe('Forgot 1 repair.\n');
    expect(await turnout()).toBe('No repair has been learnt.\n');
  });
});

describe("the user's text that an error quotes", () => {
  it.each([
    ['a sentence', 'The launch code is kept in the blue drawer', (text) => `seed is bad near: ${text}`],
    ['one word', 'hunter2', (text) => `seed: cannot parse ${text} here`],
    ['a plain word in quotes', 'swordfish', (text) => `seed: '${text}' is not allowed`],
    ['a phrase in Chinese', '秘密计划', (text) => `seed 参数错误，附近有${text}字样`],
  ])('reaches no log, admin answer or store: %s', async (_name, secret, quote) => {
    const { a, proxy, send, learnt } = await startPicky(
      ({ body }) => 'seed' in body || 'user' in body,
      quote(secret),
    );
    a.script.unshift(fails(400, { param: 'user', message: `'user' may not be ${secret}` }));
    await send({ seed: 1, user: secret, messages: [user(`Note this. ${secret} and more.`)] });
    await eventually(async () => expect(await learnt()).toHaveLength(2));
    const shown = [
      (await proxy.admin('GET', '/admin/requests')).text,
      (await proxy.admin('GET', '/admin/repairs')).text,
      (await proxy.admin('GET', '/admin/state')).text,
    ];
    await proxy.close(0);
    expect(
      [...shown, ...proxy.logs, readFileSync(proxy.home.storePath, 'utf8')].filter((text) =>
        text.includes(secret),
      ),
    ).toEqual([]);
  });
});
