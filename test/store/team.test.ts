// Several real processes on one real PostgreSQL.
import { Client } from 'pg';
import { expect, it, onTestFinished } from 'vitest';
import { MapMirror } from '../../src/store/mirrors/map-mirror.ts';
import { PostgresDatabase } from '../../src/store/postgres/postgres-database.ts';
import { runCli, startServe } from '../support/cli.ts';
import {
  eventually,
  fails,
  HELLO,
  says,
  startProvider,
  temporaryHome,
  writeConfig,
} from '../support/harness.ts';
import { describeWithPostgres } from '../support/postgres.ts';
import { numbersFrom, putAgentRetrying } from '../support/writers.ts';

const SLOW = { timeout: 120_000 };
// Each answer is 11 tokens in and 7 out, so it costs one dollar.
const PRICE = { input: 0, output: 1_000_000 / 7 };

const stateOf = async (proxy) => (await proxy.admin('GET', '/admin/state')).body;
const requestsOf = async (proxy) => (await proxy.admin('GET', '/admin/requests')).body.requests;

describeWithPostgres('a team', (postgres) => {
  async function prepare(providerA = {}) {
    const [a, b] = [await startProvider(says('From a')), await startProvider(says('From b'))];
    const url = await postgres.newDatabase();
    const newHome = () => {
      const home = temporaryHome();
      writeConfig(home, {
        store: { url },
        providers: {
          a: { base_url: a.baseUrl, api_key: 'sk-shared', ...providerA },
          b: { base_url: b.baseUrl },
        },
        agents: { build: { models: [{ provider: 'a', model: 'm', price: PRICE }, 'b/m'] } },
      });
      return home;
    };
    const startAll = () => Promise.all(numbersFrom(0, 3).map(() => startServe(newHome())));
    return { a, url, newHome, startAll };
  }

  it('migrates once, and gives 60 concurrent writers 60 consecutive versions', SLOW, async () => {
    const { url, startAll } = await prepare();
    const team = await startAll();
    const answers = await Promise.all(
      numbersFrom(0, 60).map((number) => putAgentRetrying(team[number % 3], `agent-${number}`)),
    );
    expect(answers.map(({ body }) => body.version).sort((one, other) => one - other)).toEqual(
      numbersFrom(2, 60),
    );
    expect(await postgres.query(url, 'SELECT version FROM schema_versions')).toEqual([{ version: 2 }]);
    for (const proxy of team)
      await eventually(async () => expect((await stateOf(proxy)).agents).toHaveLength(61));
  });

  it('shares workspaces, a 429, its reset and the request log', SLOW, async () => {
    const { a, startAll } = await prepare();
    const [first, ...others] = await startAll();
    a.script = [fails(429, 'Rate limit', { 'retry-after': '600' })];
    await first.admin('POST', '/workspaces', { name: 'shop' });
    const id = (await first.chat()).headers.get('x-request-id');
    for (const proxy of others) {
      await eventually(async () => expect((await proxy.breakers())['build:a:m']).toBe('force_open'));
      await eventually(async () =>
        expect((await requestsOf(proxy)).map((request) => request.id)).toContain(id),
      );
      expect(
        (await proxy.call('POST', '/w/shop/v1/chat/completions', { model: 'auto', messages: HELLO })).text,
      ).toContain('From b');
    }
    expect(a.requests).toHaveLength(1);
    // A load balancer may send the reset to a process that never saw the 429.
    await others[0].admin('POST', '/admin/breakers/reset');
    for (const proxy of [first, ...others])
      await eventually(async () => expect((await proxy.breakers())['build:a:m']).toBe('closed'));
  });

  it('spends one budget', SLOW, async () => {
    const team = await (await prepare({ daily_budget_usd: 2.5 })).startAll();
    await Promise.all(team.map((proxy) => proxy.chat()));
    for (const proxy of team) {
      await eventually(async () => expect((await stateOf(proxy)).agents[0].serving).toBe('b/m'));
      expect((await proxy.chat()).text).toContain('From b');
    }
  });

  it('answers every model request while the database is down, and catches up', SLOW, async () => {
    const { newHome, startAll } = await prepare();
    const team = await startAll();
    const statuses = [];
    let isLoading = true;
    const load = team.map(async (proxy) => {
      for (let sent = 0; isLoading && sent < 20_000; sent++) statuses.push((await proxy.chat()).status);
    });
    await eventually(() => expect(statuses.length).toBeGreaterThan(30));
    await postgres.kill();
    try {
      const beforeOutage = statuses.length;
      team.push(await startServe(newHome()));
      for (const proxy of team) {
        const refusal = await putAgentRetrying(proxy, 'during');
        expect([refusal.status, refusal.body.message]).toEqual([
          503,
          expect.stringContaining('Model requests go on'),
        ]);
        expect(refusal.text + proxy.output.stderr).not.toContain('database-password');
      }
      const inShop = (proxy) =>
        proxy.call('POST', '/w/shop/v1/chat/completions', { model: 'auto', messages: HELLO });
      expect([(await inShop(team[0])).status, (await inShop(team[3])).status]).toEqual([404, 503]);
      await eventually(() => expect(statuses.length).toBeGreaterThan(beforeOutage + 30));
    } finally {
      isLoading = false;
      await Promise.allSettled(load);
      await postgres.start();
    }
    await Promise.all(load);
    expect(new Set(statuses)).toEqual(new Set([200]));
    for (const [number, proxy] of team.entries()) {
      await eventually(async () => expect((await stateOf(proxy)).store_problem).toBeUndefined());
      expect((await putAgentRetrying(proxy, `after-${number}`)).body.version).toBe(2 + number);
      await eventually(async () =>
        expect((await stateOf(proxy)).providers[0].cost_today_usd).toBeCloseTo(statuses.length),
      );
    }
  });

  it('makes its tables again when the database comes back empty', SLOW, async () => {
    const { url, newHome } = await prepare();
    const [first, second] = await Promise.all([startServe(newHome()), startServe(newHome())]);
    for (const proxy of [first, second]) await putAgentRetrying(proxy, 'before');
    // It can lose a deadlock to a process that is saving.
    await eventually(() => postgres.empty(url));
    await eventually(async () => expect((await putAgentRetrying(first, 'after')).body.version).toBe(2));
    await eventually(async () =>
      expect((await stateOf(second)).agents.map(({ name }) => name)).toEqual(['build', 'after']),
    );
  });

  it('stops taking requests at SIGTERM while the database keeps it waiting', SLOW, async () => {
    const { url, newHome } = await prepare();
    const proxy = await startServe(newHome());
    await putAgentRetrying(proxy, 'before');
    const blocker = new Client(url);
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query('BEGIN; LOCK TABLE spend');
    const exited = proxy.stop('SIGTERM');
    await eventually(() => expect(fetch(`${proxy.url}/healthz`)).rejects.toThrow());
    expect(proxy.output.stderr).not.toContain('timeout');
    await blocker.query('ROLLBACK');
    expect(await exited).toBe(0);
  });

  it('does not read old rows again while nothing happens', SLOW, async () => {
    const database = new PostgresDatabase(await postgres.newDatabase());
    onTestFinished(() => database.close());
    await database.read(
      "INSERT INTO requests (scope, key, value, updated_at) VALUES ('', 'id', '1', now_ms() - 60000)",
    );
    const arrivals = [];
    const mirror = new MapMirror({
      table: 'requests',
      capacity: 10,
      watch: () => () => {},
      get: () => undefined,
      set: (key) => arrivals.push(key),
    });
    await mirror.pull(database.read);
    await mirror.pull(database.read);
    expect(arrivals).toEqual(['id']);
  });

  it('may share a home, and masks the password', SLOW, async () => {
    const home = (await prepare()).newHome();
    const team = await Promise.all([startServe(home), startServe(home)]);
    for (const proxy of team) expect((await proxy.chat()).status).toBe(200);
    const { stdout } = await runCli(home, ['check', '--json']);
    expect(JSON.parse(stdout).store.url).toMatch(/^postgres:\/\/turnout:\*+@127/);
  });

  it('leaves a newer schema untouched', SLOW, async () => {
    const { url, newHome } = await prepare();
    await postgres.query(url, 'CREATE TABLE schema_versions AS SELECT 99 AS version');
    const proxy = await startServe(newHome());
    expect((await proxy.chat()).status).toBe(200);
    expect((await putAgentRetrying(proxy, 'x')).body.message).toContain('newer Turnout');
    expect(
      await postgres.query(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"),
    ).toHaveLength(1);
  });
});
