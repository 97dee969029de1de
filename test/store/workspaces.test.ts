import { userInfo } from 'node:os';
import { describe, expect, it } from 'vitest';
import { eventually, fails, HELLO, says, startProvider, startTestProxy } from '../support/harness.ts';
import { describeOnBothEngines } from '../support/postgres.ts';
import { numbersFrom, putAgentRetrying } from '../support/writers.ts';

const SHOP = '/workspaces/shop';
const OWN = { models: ['a/own'] };

describeOnBothEngines('the store', (newStore) => {
  async function start(env = {}) {
    const a = await startProvider(says('Hi'));
    const config = {
      store: await newStore(),
      providers: { a: { base_url: a.baseUrl, api_key: 'sk-secret-a' } },
      agents: { build: { models: ['a/m'] }, fast: { models: ['a/small'] } },
    };
    const proxy = await startTestProxy(config, { env });
    expect(await proxy.admin('POST', '/workspaces', { name: 'shop' })).toMatchObject({
      status: 201,
      body: { version: 1 },
    });
    const restart = async () => {
      await proxy.close();
      return startTestProxy(config, { env, home: proxy.home, port: Number(new URL(proxy.url).port) });
    };
    const targetOf = async (prefix: string, model = 'auto') => {
      const answer = await proxy.call(
        'POST',
        `${prefix}/v1/chat/completions`,
        { model, messages: HELLO },
        { connection: 'close' },
      );
      return answer.headers.get('x-turnout-target') ?? answer.status;
    };
    return { ...proxy, a, restart, targetOf };
  }

  describe('a workspace', () => {
    it("follows default's active agent until it has its own", async () => {
      const { admin, targetOf } = await start();
      await admin('PUT', '/workspaces/default/agents/mine', OWN);
      await admin('PATCH', '/workspaces/default', { active_agent: 'mine' });
      expect(await targetOf('/w/shop')).toBe('a/own');
      expect((await admin('PATCH', SHOP, { active_agent: 'fast' })).body).toMatchObject({
        version: 2,
        active_agent: 'fast',
      });
      expect([await targetOf('/w/shop'), await targetOf('')]).toEqual(['a/small', 'a/own']);
      await admin('PATCH', SHOP, { active_agent: null });
      expect(await targetOf('/w/shop')).toBe('a/own');
    });

    it("adds to and hides the file's agents, for itself alone", async () => {
      const { admin, targetOf } = await start();
      expect((await admin('PUT', `${SHOP}/agents`, { build: OWN, extra: OWN })).body.agents).toEqual({
        build: OWN,
        extra: OWN,
      });
      expect([
        await targetOf('/w/shop'),
        await targetOf('/w/shop', 'extra'),
        await targetOf('/w/shop', 'fast'),
      ]).toEqual(['a/own', 'a/own', 'a/small']);
      expect([await targetOf(''), await targetOf('', 'extra')]).toEqual(['a/m', 404]);
      await admin('DELETE', `${SHOP}/agents/build`);
      expect(await targetOf('/w/shop')).toBe('a/m');
    });

    it('is listed, made once and deleted, except for default', async () => {
      const { admin, targetOf } = await start();
      expect((await admin('GET', '/workspaces')).body.workspaces.map(({ name }) => name)).toEqual([
        'default',
        'shop',
      ]);
      expect((await admin('POST', '/workspaces', { name: 'shop' })).status).toBe(409);
      expect((await admin('DELETE', '/workspaces/default')).status).toBe(400);
      expect((await admin('DELETE', SHOP)).status).toBe(200);
      expect([
        (await admin('GET', SHOP)).status,
        (await admin('PATCH', SHOP, { active_agent: 'fast' })).status,
        await targetOf('/w/shop'),
      ]).toEqual([404, 404, 404]);
    });

    it.each([
      ['POST', '/workspaces', { name: '../up' }, 400, 'letters, digits'],
      ['PATCH', SHOP, { active_agent: 'fats' }, 400, 'Did you mean "fast"'],
      ['PATCH', SHOP, { activeAgent: 'fast' }, 400, 'active_agent'],
      ['PUT', `${SHOP}/agents/x`, { models: [] }, 400, 'agents.x.models'],
      ['PUT', `${SHOP}/agents/x`, { ...OWN, strategy: 'magic' }, 400, 'strategy'],
      ['PUT', `${SHOP}/agents/auto`, OWN, 400, 'reserved'],
      [
        'PUT',
        `${SHOP}/agents/x`,
        { models: [{ model: 'm', base_url: 'http://127.0.0.1:1' }] },
        400,
        'may not set a URL',
      ],
      [
        'PUT',
        `${SHOP}/agents/x`,
        { models: [{ model: 'm', options: { 'Token-URL': 'http://127.0.0.1:1' } }] },
        400,
        'may not set a URL',
      ],
      ['PUT', `${SHOP}/agents/x`, { ...OWN, description: 'x'.repeat(200_000) }, 400, '128 KiB'],
      ['PUT', `${SHOP}/agents`, { good: OWN, bad: {} }, 400, 'agents.bad'],
      ['DELETE', `${SHOP}/agents/build`, undefined, 404, 'edit the file'],
      ['POST', `${SHOP}/rollback`, { version: 9 }, 404, 'no version 9'],
      ['POST', `${SHOP}/rollback`, { version: 'x' }, 400, 'whole number'],
    ])(
      'refuses %s %s (%#), changes nothing and leaves no lease',
      async (method, path, body, status, words) => {
        const { admin } = await start();
        expect(await admin(method, path, body)).toMatchObject({
          status,
          body: { message: expect.stringContaining(words) },
        });
        expect((await admin('GET', SHOP)).body).toEqual({
          name: 'shop',
          version: 1,
          active_agent: null,
          effective_agent: 'build',
          agents: {},
        });
      },
    );

    it('keeps references and SQL as plain text', async () => {
      const { admin, a, targetOf } = await start({ PRIVATE: 'leaked' });
      const name = "x'); DROP TABLE workspaces; -- now_ms() $1";
      await admin('PUT', `${SHOP}/agents/${encodeURIComponent(name)}`, {
        ...OWN,
        system_prompt: '${env:PRIVATE}',
      });
      expect(await targetOf('/w/shop', name)).toBe('a/own');
      expect(a.requests[0].body.messages[0].content).toBe('${env:PRIVATE}');
    });
  });

  describe('history', () => {
    it('lists who did what, and rolls back as a new version', async () => {
      const { admin, targetOf } = await start();
      await admin('PUT', `${SHOP}/agents/build`, OWN, { 'x-turnout-user': 'ci' });
      await admin('PATCH', SHOP, { active_agent: 'fast' });
      expect((await admin('POST', `${SHOP}/rollback`, { version: 2 })).body).toMatchObject({
        version: 4,
        active_agent: null,
        agents: { build: OWN },
      });
      expect(await targetOf('/w/shop')).toBe('a/own');
      const { versions } = (await admin('GET', `${SHOP}/versions`)).body;
      expect(versions.map(({ version }) => version)).toEqual([4, 3, 2, 1]);
      expect(versions.slice(1, 3)).toEqual([
        {
          version: 3,
          operation: `PATCH ${SHOP}`,
          author: userInfo().username,
          created_at: expect.stringMatching(/Z$/),
        },
        {
          version: 2,
          operation: `PUT ${SHOP}/agents/build`,
          author: 'ci',
          created_at: expect.stringMatching(/Z$/),
        },
      ]);
    });

    it.each([
      ['number', 205, 1, 200],
      ['size', 45, 100_000, 41],
    ])('is bounded in %s', { timeout: 90_000 }, async (_name, writes, size, kept) => {
      const { admin } = await start();
      for (let count = 0; count < writes; count++)
        await admin('PUT', `${SHOP}/agents/x`, { ...OWN, description: 'x'.repeat(size) });
      const { versions } = (await admin('GET', `${SHOP}/versions`)).body;
      expect(versions.map(({ version }) => version).reverse()).toEqual(numbersFrom(writes + 2 - kept, kept));
      expect((await admin('GET', '/workspaces/default/versions')).body.versions).toHaveLength(1);
    });
  });

  describe('a lease', () => {
    it('gives 40 concurrent writers 40 consecutive versions', { timeout: 90_000 }, async () => {
      const proxy = await start();
      const answers = await Promise.all(
        numbersFrom(0, 40).map((number) => putAgentRetrying(proxy, `agent-${number}`)),
      );
      expect(answers.map(({ body }) => body.version).sort((one, other) => one - other)).toEqual(
        numbersFrom(2, 40),
      );
      expect(Object.keys((await proxy.admin('GET', '/workspaces/default')).body.agents)).toHaveLength(40);
    });

    it('turns away every write route, and no read, model request or other workspace', async () => {
      const { admin, targetOf } = await start();
      const { status, body: lock } = await admin(
        'POST',
        `${SHOP}/lock`,
        { operation: 'Import' },
        { 'x-turnout-user': 'ci' },
      );
      expect([status, lock.operation, lock.locked_by]).toEqual([201, 'Import', 'ci']);
      const writes = [
        admin('PATCH', SHOP, { active_agent: 'fast' }),
        admin('DELETE', SHOP),
        admin('PUT', `${SHOP}/agents`, {}),
        admin('PUT', `${SHOP}/agents/x`, OWN),
        admin('DELETE', `${SHOP}/agents/x`),
        admin('POST', `${SHOP}/rollback`, { version: 1 }),
        admin('POST', `${SHOP}/lock`, { operation: 'Another' }),
      ];
      for (const { status, headers, body } of await Promise.all(writes)) {
        expect([status, headers.get('retry-after')]).toEqual([409, '1']);
        expect(body).toEqual({ message: 'Workspace is busy with another write request; retry later', lock });
      }
      expect((await admin('GET', SHOP)).body.workspace_lock).toEqual(lock);
      expect(await targetOf('/w/shop')).toBe('a/m');
      expect((await admin('PATCH', '/workspaces/default', { active_agent: 'fast' })).status).toBe(200);
    });

    it("carries its holder's writes until it is released", async () => {
      const { admin } = await start();
      const { lock_id } = (await admin('POST', `${SHOP}/lock`, { operation: 'Import' })).body;
      const held = { 'x-lock-id': lock_id };
      const writes = await Promise.all(
        ['x', 'y', 'z'].map((name) => admin('PUT', `${SHOP}/agents/${name}`, OWN, held)),
      );
      expect(writes.map(({ body }) => body.version).sort()).toEqual([2, 3, 4]);
      await admin('PATCH', SHOP, { active_agent: 'nobody' }, held);
      expect((await admin('GET', SHOP)).body).toMatchObject({
        agents: { x: OWN, y: OWN, z: OWN },
        workspace_lock: { lock_id },
      });
      expect((await admin('DELETE', `${SHOP}/lock/${lock_id}`)).status).toBe(200);
      expect((await admin('GET', SHOP)).body.workspace_lock).toBeUndefined();
      expect((await admin('PUT', `${SHOP}/agents/late`, OWN, held)).status).toBe(409);
    });

    it.each([
      [false, 60_000],
      [true, 1_200_000],
    ])('with batch %s lasts %i ms', async (batch, lifetime) => {
      const { body } = await (await start()).admin('POST', `${SHOP}/lock`, { operation: 'Import', batch });
      expect(Date.parse(body.expires_at) - Date.parse(body.acquired_at)).toBe(lifetime);
    });

    it("that has expired can neither write nor release its successor's", async () => {
      const { admin } = await start({ WORKSPACE_LOCK_DEFAULT_TTL_MS: '30' });
      const stale = (await admin('POST', `${SHOP}/lock`, { operation: 'Slow' })).body;
      const writeLate = () => admin('PUT', `${SHOP}/agents/x`, OWN, { 'x-lock-id': stale.lock_id });
      await eventually(async () => expect((await admin('GET', SHOP)).body.workspace_lock).toBeUndefined());
      expect((await writeLate()).status).toBe(409);
      const successor = (await admin('POST', `${SHOP}/lock`, { operation: 'Next', batch: true })).body;
      expect([
        (await writeLate()).status,
        (await admin('DELETE', `${SHOP}/lock/${stale.lock_id}`)).status,
      ]).toEqual([409, 409]);
      expect((await admin('GET', SHOP)).body).toMatchObject({ version: 1, workspace_lock: successor });
    });
  });

  it('keeps workspaces, locks, counters, latency, breakers and the request log across a restart', async () => {
    const before = await start();
    await before.admin('PATCH', SHOP, { active_agent: 'fast' });
    await before.admin('POST', `${SHOP}/lock`, { operation: 'Import' });
    await before.chat();
    before.a.script = [fails(429, 'Rate limit', { 'retry-after': '600' })];
    await before.chat({ model: 'fast' });
    const look = (proxy) =>
      Promise.all(
        [SHOP, '/statsz', '/admin/health', '/admin/requests'].map(
          async (path) => (await proxy.admin('GET', path, undefined, { connection: 'close' })).body,
        ),
      );
    const seen = await look(before);
    expect(seen[1]).toMatchObject({
      circuit_breakers: { 'fast:a:small': 'force_open' },
      models: { 'a/m': { samples: 1, input_tokens: 11 } },
    });
    const after = await before.restart();
    await eventually(async () => expect(await look(after)).toEqual(seen));
  });
});
