// Chores made and undone on a running proxy, with its file, its workspaces and the editor's keys.
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { changeAgent, deleting, renaming } from '../../src/extension/chores/changes/agent-changes';
import { ChangeHistory } from '../../src/extension/chores/changes/change-history';
import {
  addingProvider,
  removingProvider,
  settingKey,
} from '../../src/extension/chores/changes/provider-changes';
import { readSetup } from '../../src/extension/chores/changes/setup';
import { addModel, moveModel } from '../../src/extension/chores/edits/model-edits';
import { startProvider } from '../editor/support/scripted-provider';
import { startTestProxy } from '../support/harness';
import { openWindow } from './open-window';

const configFor = (url) => `// Mine.
{
  "providers": {
    "work": { "base_url": "${url}", "api_key": "\${secret:work}" },
    "spare": { "base_url": "${url}" }
  },
  "agents": {
    "build": {
      "models": [
        "work/large", // dear
        "spare/small"
      ]
    },
    // For commits.
    "fast": { "models": ["work/small"] }
  },
  "server": { "port": 0 },
  "default_agent": "fast",
  "aliases": { "*haiku*": "fast" }
}
`;

async function start(write = configFor, options = {}) {
  const provider = await startProvider('work');
  onTestFinished(() => provider.close());
  const original = write(provider.baseUrl);
  const proxy = await startTestProxy(original, options);
  const parts = await openWindow(proxy.home);
  await parts.providerKeys.store('work', 'sk-work');
  const history = new ChangeHistory();
  const text = () => readFileSync(proxy.home.configPath, 'utf8');
  return {
    ...proxy,
    provider,
    parts,
    original,
    text,
    editByHand: (from, to) => writeFileSync(proxy.home.configPath, text().replace(from, to)),
    make: async (plan) => history.make(parts, plan(await readSetup(parts))),
    undo: (id) => history.undo(parts, id),
    workspace: async (name) => (await proxy.admin('GET', `/workspaces/${name}`)).body,
    target: async (model = 'auto') => (await proxy.chat({ model })).headers.get('x-turnout-target'),
  };
}

const adding = (agent, target) => (setup) =>
  changeAgent(setup, agent, 'Added.', (draft) => addModel(draft, agent, target));

test('a rename is followed by the default, the aliases and each workspace that had chosen the agent', async () => {
  const { admin, make, undo, text, original, workspace, target } = await start();
  for (const name of ['shop', 'own']) await admin('POST', '/workspaces', { name });
  await admin('PUT', '/workspaces/own/agents/fast', { models: ['spare/own'] });
  for (const name of ['shop', 'own']) await admin('PATCH', `/workspaces/${name}`, { active_agent: 'fast' });

  await make((setup) => renaming(setup, 'fast', 'quick'));

  expect(text()).toBe(original.replaceAll('"fast"', '"quick"'));
  expect([await target(), await target('claude-haiku')]).toEqual(['work/small', 'work/small']);
  expect(await workspace('shop')).toMatchObject({ active_agent: 'quick' });
  expect(await workspace('own')).toMatchObject({ active_agent: 'fast' });

  await undo();
  expect(text()).toBe(original);
  expect(await workspace('shop')).toEqual(expect.not.objectContaining({ workspace_lock: expect.anything() }));
  expect(await workspace('shop')).toMatchObject({ active_agent: 'fast' });
});

test("a workspace's own agent is changed there, and the file is left alone", async () => {
  const { admin, make, undo, text, original, workspace, target } = await start();
  await admin('PUT', '/workspaces/default/agents/build', { models: ['spare/own'] });
  await admin('PATCH', '/workspaces/default', { active_agent: 'build' });

  await make(adding('build', 'work/large'));
  await make((setup) => renaming(setup, 'build', 'mine'));
  const mine = { models: ['spare/own', 'work/large'] };
  expect(await workspace('default')).toMatchObject({ active_agent: 'mine', agents: { mine } });
  expect([await target(), await target('build')]).toEqual(['spare/own', 'work/large']);
  await make((setup) => deleting(setup, 'mine'));
  expect(await target()).toBe('work/small');

  for (let count = 0; count < 3; count++) await undo();
  const { active_agent, agents } = await workspace('default');
  expect([active_agent, agents]).toEqual(['build', { build: { models: ['spare/own'] } }]);
  expect(text()).toBe(original);
});

test('a workspace that someone else has locked stops the whole change', async () => {
  const { admin, make, text, original } = await start();
  await admin('PATCH', '/workspaces/default', { active_agent: 'build' });
  await admin('POST', '/workspaces/default/lock', { operation: 'an import' });

  await expect(make((setup) => deleting(setup, 'build'))).rejects.toThrow('an import');
  expect(text()).toBe(original);
});

test('removing a provider removes its key and what depended on it, and undo brings all of it back', async () => {
  const { admin, make, undo, text, original, workspace, target, parts, provider } = await start();
  await admin('PUT', '/workspaces/default/agents/own', { models: ['work/own'] });
  await admin('PATCH', '/workspaces/default', { active_agent: 'own' });

  await make((setup) => removingProvider(setup, 'work'));

  expect(text()).not.toMatch(/work|fast/);
  expect(text().match(/\/\/ .*/g)).toEqual(original.match(/\/\/ .*/g));
  expect(await workspace('default')).toMatchObject({ active_agent: null, effective_agent: 'build' });
  expect(await parts.providerKeys.storage.get('work')).toBeUndefined();

  await undo();
  provider.key = 'sk-work';
  expect(text()).toBe(original);
  expect(await target()).toBe('work/own');
});

test('with the last provider removed nothing answers, and another can be added', async () => {
  const { make, chat, parts, provider, target } = await start();
  for (const name of ['work', 'spare']) await make((setup) => removingProvider(setup, name));
  expect((await chat({ model: 'spare/small' })).status).toBe(404);
  expect((await parts.connection.state()).config).toMatchObject({ demo: false, errors: [] });

  provider.key = 'sk-new';
  await make((setup) => addingProvider(parts, setup, 'new', { base_url: provider.baseUrl }, 'sk-new'));
  expect(await target('new/large')).toBe('new/large');
});

test('a secret that two servers share is neither replaced nor deleted for one of them', async () => {
  const shared = (url) =>
    configFor(url).replace(
      `"${url}" }`,
      `"${url.replace('127.0.0.1', 'localhost')}", "api_key": "\${secret:work}" }`,
    );
  const { make, undo, parts, text } = await start(shared);
  const { storage } = parts.providerKeys;

  await make((setup) => settingKey(parts, setup, 'spare', 'sk-spare'));
  expect(text()).toContain('"${secret:spare}"');
  expect([await storage.get('work'), await storage.get('spare')]).toEqual(['sk-work', 'sk-spare']);

  await undo();
  await make((setup) => removingProvider(setup, 'spare'));
  expect([await storage.get('work'), await storage.get('spare')]).toEqual(['sk-work', undefined]);
});

test('an edit that is saved during the questions, or in the middle of the write, is kept', async () => {
  const { make, text, original, editByHand } = await start();
  let calls = 0;
  await make((setup) => {
    editByHand('"work/large"', '"spare/first", "work/large"');
    return changeAgent(setup, 'build', 'Added.', (draft) => {
      if (++calls <= 3) editByHand('// Mine', '// Mine!');
      addModel(draft, 'build', 'work/new');
    });
  });
  expect(text()).toBe(
    original
      .replace('// Mine', '// Mine!!!')
      .replace('"work/large"', '"spare/first", "work/large"')
      .replace('"spare/small"', '"spare/small",\n        "work/new"'),
  );
});

test('a file that is empty in the middle of a save is left to its writer, and one that stays empty is filled', async () => {
  const { make, parts, home, text, provider } = await start();
  const addWhenEmptiedAt = (time) => (setup) => {
    writeFileSync(home.configPath, '');
    utimesSync(home.configPath, time, time);
    return addingProvider(parts, setup, 'new', { base_url: provider.baseUrl }, '');
  };
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());

  await expect(make(addWhenEmptiedAt(new Date()))).rejects.toThrow('Another program is writing');
  expect(text()).toBe('');
  await make(addWhenEmptiedAt(new Date(0)));
  expect(JSON.parse(text())).toEqual({ providers: { new: { base_url: provider.baseUrl } } });
});

test('the providers that were found with no config are written down by the first change', async () => {
  const env = { OPENAI_API_KEY: 'sk-found' };
  const { make, text, provider } = await start(
    (url) => {
      for (const [name, value] of Object.entries(Object.assign(env, { OPENAI_BASE_URL: url })))
        vi.stubEnv(name, value);
      return '// Nothing yet.\n{}';
    },
    { env },
  );
  onTestFinished(() => void vi.unstubAllEnvs());

  await make(adding('default', 'openai/other'));

  expect(JSON.parse(text().replace('// Nothing yet.', ''))).toEqual({
    providers: { openai: { base_url: provider.baseUrl } },
    agents: { default: { models: [expect.stringMatching(/^openai/), 'openai/other'] } },
  });
});

test('deleting the only agent of a config that lists no provider takes effect', async () => {
  const { make, parts } = await start(() => '{"agents": {"build": {"models": ["demo/x"]}}}');
  await make((setup) => deleting(setup, 'build'));
  expect(await parts.connection.state()).toMatchObject({ agents: [], config: { errors: [] } });
});

test('moves that come faster than the proxy reloads all count', async () => {
  const { make, parts } = await start();
  await make(adding('build', 'work/third'));
  const down = (setup) => {
    const model = { agent: 'build', target: 'work/large', listed: setup.targetsOf('build') };
    return changeAgent(setup, 'build', 'Moved.', (draft) => moveModel(draft, model, (place) => place + 1));
  };
  await Promise.all([make(down), make(down)]);
  expect((await readSetup(parts)).targetsOf('build').map(({ model }) => model)).toEqual([
    'small',
    'third',
    'large',
  ]);
});

test('undo keeps later edits, and refuses where it would lose one or break the config', async () => {
  const { make, undo, text, original, editByHand } = await start();
  const rename = await make((setup) => renaming(setup, 'fast', 'quick'));
  await make(adding('build', 'work/new'));
  editByHand('"port": 0', '"port": 0, "auth": "key"');
  editByHand('work/new', 'work/newer');

  await expect(undo()).rejects.toThrow('edited since');
  await undo(rename.id);
  expect(text()).toBe(
    original
      .replace('"port": 0', '"port": 0, "auth": "key"')
      .replace('"spare/small"', '"spare/small",\n        "work/newer"'),
  );
  expect(await undo()).toBeUndefined();

  await make((setup) => renaming(setup, 'build', 'main'));
  editByHand('"default_agent": "fast"', '"default_agent": "main"');
  await expect(undo()).rejects.toThrow('would break the config');
});

test('a broken file is refused before any question, and an agent that has gone is not brought back', async () => {
  const { make, parts, editByHand } = await start();
  const late = (setup) => {
    editByHand('"build"', '"other"');
    return adding('build', 'work/new')(setup);
  };
  await expect(make(late)).rejects.toThrow('no agent "build" any more');
  editByHand('"aliases"', 'aliases');
  await expect(readSetup(parts)).rejects.toThrow('Fix the config first');
});
