import { describe, expect, it, onTestFinished } from 'vitest';
import { createRouter, serve, ValidationError } from '../../src/index.ts';
import {
  eventually,
  fails,
  HELLO,
  hangs,
  replies,
  says,
  startProvider,
  temporaryHome,
} from '../support/harness.ts';
import { startRouter, thrownBy } from './support.ts';

const both = () => ({ a: says('A'), b: says('B') });

describe('a router', () => {
  it('refuses a bad config, naming the key', async () => {
    const error = await thrownBy(createRouter({ agents: { build: { models: [] } } }));
    expect(error).toBeInstanceOf(ValidationError);
    expect(error).toMatchObject({
      code: 'invalid_config',
      message: expect.stringMatching(/^agents.build.models: /),
    });
  });

  it('takes a provider/model, and keeps statistics until they are reset', async () => {
    const { router } = await startRouter(both());
    expect((await router.agent('b/m').invoke('Hi')).text).toBe('B');
    expect(router.agents()).toEqual(['build']);
    expect(router.health().agents.build).toMatchObject([
      { provider: 'a', available: true },
      { provider: 'b' },
    ]);
    expect(router.stats().models['b/m']).toMatchObject({ requests: 1, success_rate: 1 });
    router.resetStats();
    expect(router.stats().models['b/m']).toMatchObject({ requests: 0, success_rate: null });
  });

  it("has a selector's targets as soon as it is created", async () => {
    const provider = await startProvider(says('Hi'));
    provider.onGet = replies(200, { data: [{ id: 'big' }, { id: 'mini' }] });
    const router = await createRouter({
      providers: { work: { base_url: provider.baseUrl } },
      agents: { fast: { models: [{ model_rgx: 'mini' }] } },
    });
    onTestFinished(() => router.close());
    expect(router.targets('fast').map(({ id }) => id)).toEqual(['work/mini']);
    expect((await router.agent('big').invoke('Hi')).target).toBe('work/big');
  });

  it('applies new models to a chat model made earlier, and keeps the old when they are invalid', async () => {
    const { router, chat } = await startRouter(both());
    router.setModels('build', [{ provider: 'b', model: 'm', tags: ['big'], weight: 2 }]);
    expect(() => router.setModels('build', [])).toThrow(ValidationError);
    expect(router.targets('build')).toMatchObject([{ id: 'b/m', weight: 2, tags: ['big'] }]);
    expect((await chat.invoke('Hi')).text).toBe('B');
  });

  it('changes a weight', async () => {
    const { router, chat } = await startRouter(both(), { strategy: 'weighted' });
    router.setWeight('build', 'a/m', 0);
    expect((await chat.batch(Array(12).fill('Hi'))).map(({ text }) => text).join('')).toBe('B'.repeat(12));
    expect(() => router.setWeight('build', 'a/m', -1)).toThrow(/0 or more/);
    expect(() => router.setWeight('build', 'a/n', 1)).toThrow(/no target "a\/n"/);
  });

  it('adds and removes rules, whose condition may be a function', async () => {
    const { router, chat } = await startRouter(both());
    const ask = async (team) => (await chat.invoke('Hi', { metadata: { team } })).text;
    router.addRule('build', { name: 'red', when: ({ metadata }) => metadata.team === 'red', use: 'b/m' });
    router.addRule('build', { name: 'throws', priority: 9, when: () => JSON.parse('{'), use: 'a/m' });
    expect(router.rules('build').map(({ name }) => name)).toEqual(['throws', 'red']);
    expect([await ask('red'), await ask('blue')]).toEqual(['B', 'A']);
    expect([router.removeRule('build', 'red'), router.removeRule('build', 'red')]).toEqual([true, false]);
    expect(await ask('red')).toBe('A');
    expect(() => router.addRule('build', { when: { has_image: true }, use: 'b/m' })).toThrow(/has_image/);
    expect(() => router.addRule('build', { use: 'tag:none' })).toThrow(/no target/);
  });

  it('refuses an async condition, whose promise would always match', async () => {
    const { router } = await startRouter(both());
    expect(() => router.addRule('build', { when: async () => false, use: 'b/m' })).toThrow(/can't be async/);
  });

  it('says how long a rate limit still holds, when it sends nothing', async () => {
    const { router } = await startRouter({ a: fails(429, 'Slow down', { 'retry-after': '600' }) });
    await thrownBy(router.agent().invoke('Hi'));
    const error = await thrownBy(router.agent().invoke('Hi'));
    expect(error.code).toBe('no_target_available');
    expect(error.retryAfterMs).toBeGreaterThan(500_000);
  });

  it('takes a bare function as a custom strategy', async () => {
    const { baseUrl } = await startProvider(says('Hi'));
    const router = await createRouter(
      {
        providers: { a: { base_url: baseUrl } },
        agents: { build: { strategy: 'last', models: ['a/one', 'a/two'] } },
      },
      { strategies: { last: (targets) => targets.at(-1) } },
    );
    onTestFinished(() => router.close());
    expect((await router.agent().invoke('Hi')).target).toBe('a/two');
  });

  it('cancels what is in flight when closed, and can be closed twice', async () => {
    const { router, chat, a } = await startRouter({ a: hangs });
    const pending = thrownBy(chat.invoke('Hi'));
    await eventually(() => expect(a.requests).toHaveLength(1));
    await router.close();
    await router.close();
    expect([(await pending).code, (await thrownBy(chat.invoke('Hi'))).code]).toEqual(['closed', 'closed']);
  });
});

describe('a custom strategy', () => {
  const startWith = (scripts, mine) =>
    startRouter(scripts, { strategy: 'mine', router_timeout_ms: 50 }, { strategies: { mine } });

  it('orders the targets, and hears how each attempt went', async () => {
    const heard = [];
    const { chat } = await startWith(
      { a: says('A'), b: says('B'), c: fails(503) },
      {
        select: async (targets) => targets.toReversed(),
        onSuccess: ({ id }) => heard.push(`${id} answered`),
        onError: ({ id }, error) => heard.push(`${id} ${error.status}`),
      },
    );
    expect((await chat.invoke('Hi')).text).toBe('B');
    expect(heard).toEqual(['c/m 503', 'b/m answered']);
  });

  it.each([
    ['throws', { select: () => JSON.parse('{') }],
    ['rejects', { select: () => Promise.reject(new Error('No')) }],
    ['never settles', { select: () => new Promise(() => {}) }],
    ['names a stranger', { select: () => 'z/m' }],
    ['gives nonsense', { select: () => [null, 3] }],
    ['has a hook that throws', { select: () => undefined, onSuccess: () => JSON.parse('{') }],
  ])('costs no request when it %s', async (_, mine) => {
    expect((await (await startWith(both(), mine)).chat.invoke('Hi')).text).toBe('A');
  });
});

describe('serve', () => {
  it('serves a config object, and frees its port when closed', async () => {
    const { config } = await startRouter({ a: says('A') });
    const server = await serve({ config, port: 0, home: temporaryHome().dir });
    const ask = () =>
      fetch(`${server.url}/v1/chat/completions`, {
        method: 'POST',
        headers: { authorization: `Bearer ${server.apiKey}` },
        body: JSON.stringify({ model: 'auto', messages: HELLO }),
      });
    expect((await (await ask()).json()).choices[0].message.content).toBe('A');
    await server.close();
    await server.close();
    await expect(ask()).rejects.toThrow();
  });

  it('refuses a bad config', async () => {
    const config = { governance: { max_retries: -1 } };
    await expect(serve({ config, port: 0, home: temporaryHome().dir })).rejects.toThrow(ValidationError);
  });
});
