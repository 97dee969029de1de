// The fixtures are what users have on disk. They never change: a new format adds a folder and a migration.
import { copyFileSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { FakeClock, says, startProvider, startTestProxy, temporaryHome } from '../support/harness.ts';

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
