// The active agent is renamed in the file.
import { expect, test } from 'vitest';
import { eventually, startTestProxy, writeConfig } from '../support/harness';

const configWith = (agents) => ({
  providers: { demo: {} },
  agents: { first: { models: ['demo/first'] }, ...agents },
});
const FAST = { models: ['demo/fast', 'demo/spare'] };

async function startOnFast() {
  const proxy = await startTestProxy(configWith({ fast: FAST }));
  await proxy.admin('PATCH', '/workspaces/default', { active_agent: 'fast' });
  const state = async () => (await proxy.admin('GET', '/admin/state')).body;
  /** The first state that has those agents. */
  async function save(agents) {
    writeConfig(proxy.home, configWith(agents));
    return eventually(async () => {
      const now = await state();
      expect(now.agents.map(({ name }) => name)).toEqual(['first', ...Object.keys(agents)]);
      return now;
    });
  }
  return { ...proxy, save };
}

test.each([
  ['alone', { quick: FAST }],
  ['and edited', { quick: { models: ['demo/fast'], strategy: 'latency' } }],
  ['beside a new agent', { other: { models: ['demo/fast'] }, quick: FAST }],
])('an agent that is renamed %s stays active, also after a restart', async (_, agents) => {
  const proxy = await startOnFast();
  expect(await proxy.save(agents)).toMatchObject({ active_agent: 'quick' });
  await eventually(async () =>
    expect((await proxy.admin('GET', '/workspaces/default')).body.active_agent).toBe('quick'),
  );
  await proxy.close();

  const restarted = await startTestProxy(configWith(agents), { home: proxy.home });
  expect((await restarted.admin('GET', '/admin/state')).body.active_agent).toBe('quick');
});

test('a locked workspace follows one rename after another', async () => {
  const proxy = await startOnFast();
  await proxy.admin('POST', '/workspaces/default/lock', {});
  for (const name of ['q', 'quick', 'fast', 'last']) {
    expect(await proxy.save({ [name]: FAST })).toMatchObject({ active_agent: name });
  }
});

test('when nothing is like the agent that went, the state says who answers in its place', async () => {
  const proxy = await startOnFast();
  const { active_agent, config } = await proxy.save({ other: { models: ['demo/other'] } });
  expect(active_agent).toBe('first');
  expect(config.warnings).toContainEqual(expect.stringContaining('"fast" is gone, so "first" answers'));
});
