// The fixtures are what users have on disk. They never change: a new format adds a folder and a migration.
import { copyFileSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { refusesWhen } from '../dispatch/repairs/picky-provider.ts';
import {
  eventually,
  FakeClock,
  fails,
  says,
  startProvider,
  startTestProxy,
  temporaryHome,
} from '../support/harness.ts';
import { describeWithPostgres } from '../support/postgres.ts';

it('opens the store and the config of format 1, whole', async () => {
  const fixture = (name: string) => new URL(`../fixtures/format-1/${name}`, import.meta.url);
  const home = temporaryHome();
  copyFileSync(fixture('state.sqlite'), home.storePath);
  const env = { WORK_URL: (await startProvider(says('Hi'))).baseUrl, WORK_KEY: 'sk-fixture-key' };
  // The fake clock starts at the time that the fixture was written.
  const proxy = await startTestProxy(readFileSync(fixture('config.jsonc'), 'utf8'), {
    home,
    env,
    clock: new FakeClock(),
  });
  const read = async (path: string) => (await proxy.admin('GET', path)).body;

  const state = await read('/admin/state');
  expect([state.store_problem, state.config.problems, state.active_agent]).toEqual([undefined, [], 'build']);
  expect(await read('/workspaces/shop')).toMatchObject({
    version: 3,
    active_agent: 'café',
    effective_agent: 'café',
    agents: { café: { models: ['steady/demo-steady'], strategy: 'round-robin' } },
    workspace_lock: { operation: 'Import', locked_by: 'ci' },
  });
  expect((await read('/workspaces/shop/versions')).versions).toMatchObject([
    { version: 3 },
    { version: 2 },
    { version: 1 },
  ]);
  expect(await read('/workspaces/shop/versions/1')).toEqual({ active_agent: null, agents: {} });
  expect(await read('/statsz')).toMatchObject({
    circuit_breakers: { 'build:flaky:demo-flaky': 'open' },
    models: {
      'flaky/demo-flaky': { requests: 2, errors: 1, samples: 1, median_latency_ms: 30 },
      'work/coder': { input_tokens: 10, output_tokens: 5, cost_usd: 0.02 },
    },
    spend: expect.arrayContaining([
      expect.objectContaining({ day: '2026-01-15', agent: 'priced', cost_usd: 0.02 }),
    ]),
  });
  expect((await read('/admin/requests')).requests.map(({ status }) => status)).toEqual([429, 200, 200, 200]);

  // These belong to the provider's address at the time, so no route shows them now.
  const { health, signatures, discovery } = proxy.app.engine;
  expect([...health.holds.entries.values()]).toMatchObject([{ cause: { kind: 'rate_limit' } }]);
  expect([...signatures.issued.values()]).toMatchObject([{ format: 'gemini' }]);
  expect([...signatures.kept.values()]).toMatchObject([{ callSeal: { value: 'opaque-signature' } }]);
  expect([...discovery.listings.values()].flatMap((listing) => [...listing.keys()])).toEqual(['coder']);
});

async function startRefusingSeed() {
  const provider = await startProvider(
    refusesWhen(({ body }) => body.seed, fails(400, 'Unknown parameter: seed')),
  );
  return {
    providers: { work: { base_url: provider.baseUrl }, steady: { preset: 'demo' } },
    agents: { build: { models: ['work/m'] } },
  };
}

const attemptsAt = async (proxy) => (await proxy.chat({ seed: 1 })).headers.get('x-turnout-attempts');

it('keeps a repair in a store that was of format 1', async () => {
  const home = temporaryHome();
  copyFileSync(new URL('../fixtures/format-1/state.sqlite', import.meta.url), home.storePath);
  const config = await startRefusingSeed();
  const first = await startTestProxy(config, { home });
  expect(await attemptsAt(first)).toBe('2');
  await first.close(0);
  const second = await startTestProxy(config, { home });
  expect([await attemptsAt(second), (await second.admin('GET', '/workspaces/shop')).body.version]).toEqual([
    '1',
    3,
  ]);
});

describeWithPostgres('a database of format 1', (postgres) => {
  it('opens whole, and then shares a repair between processes', async () => {
    const url = await postgres.newDatabase();
    await postgres.query(
      url,
      readFileSync(new URL('../fixtures/format-1/postgres.sql', import.meta.url), 'utf8'),
    );
    const config = { ...(await startRefusingSeed()), store: { url } };
    const first = await startTestProxy(config);
    const read = async (path: string) => (await first.admin('GET', path)).body;
    expect(await read('/workspaces/shop')).toMatchObject({
      version: 2,
      agents: { review: { models: ['steady/demo-steady'] } },
    });
    await eventually(async () =>
      expect((await read('/admin/requests')).requests).toMatchObject([{ target: 'steady/demo-steady' }]),
    );
    expect(await postgres.query(url, 'SELECT day, requests FROM spend')).toEqual([
      { day: '2026-12-24', requests: 1 },
    ]);

    expect(await attemptsAt(first)).toBe('2');
    const second = await startTestProxy(config);
    await eventually(async () =>
      expect((await second.admin('GET', '/admin/repairs')).body.repairs).toHaveLength(1),
    );
    expect(await attemptsAt(second)).toBe('1');
  });
});
