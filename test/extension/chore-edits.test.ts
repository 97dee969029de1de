// The edits that the chores make, on text alone.
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isError } from '../../src/config/checks/problem';
import { parseConfig } from '../../src/config/load';
import { lookUpIn } from '../../src/config/values/references';
import * as agents from '../../src/extension/chores/edits/agent-edits';
import { Draft } from '../../src/extension/chores/edits/draft';
import * as models from '../../src/extension/chores/edits/model-edits';
import * as providers from '../../src/extension/chores/edits/provider-edits';
import { AgentSet } from '../../src/routing/agent-set';

const PROVIDERS = {
  a: { base_url: 'http://127.0.0.1:1', models: ['flash-1', 'flash-2', 'both', 'b/nested'] },
  b: { base_url: 'http://127.0.0.1:2', models: ['flash-3', 'both', 'large'] },
};

/** By the proxy's own reading of the text. */
function load(text) {
  const { config, problems } = parseConfig(Buffer.from(text), lookUpIn(process.env));
  expect(problems.filter(isError)).toEqual([]);
  return new AgentSet(config);
}
const targetsIn = (text, agent = 'build') => load(text).agents.get(agent).targets;
const listedIn = (text, agent) =>
  targetsIn(text, agent).map(({ providerName, model }) => ({ provider: providerName, model }));
const namesIn = (text, agent) => targetsIn(text, agent).map(({ id }) => id);
const withAgent = (agent, more = {}) =>
  JSON.stringify({ providers: PROVIDERS, agents: { build: agent }, ...more }, null, 2);

function edited(text, edit) {
  const draft = new Draft(text);
  edit(draft, (target, more) => ({ agent: 'build', target, listed: listedIn(text), ...more }));
  return draft;
}

/** No two give the same target. */
const ENTRIES = [
  '"b/large"',
  '" a / spaced "',
  '"a/b/nested"',
  '"both"',
  '{ "provider": "b", "model": "heavy", "weight": 3 }',
  '{ "Model_Rgx": "(?i)FLASH", "weight": 2 }',
];
const gap = fc.constantFrom('', ' ', '\n  ', ' // note\n', '\r\n/* note */ ');
const config = fc
  .tuple(fc.shuffledSubarray(ENTRIES, { minLength: 2 }), fc.array(gap, { minLength: 12, maxLength: 12 }))
  .map(([entries, gaps]) => {
    const list = entries.map((entry, index) => gaps[2 * index] + entry + gaps[2 * index + 1]).join(',');
    return `{ "providers": ${JSON.stringify(PROVIDERS)}, // note\n"Agents": { "build": { "MODELS": [${list}] } } }`;
  });
const RUNS = { seed: 1, numRuns: 150 };

function expectRestKept(before, after) {
  expect(after.split('note').length).toBe(before.split('note').length);
  const weights = new Map(targetsIn(before).map(({ id, config }) => [id, config.weight]));
  for (const { id, config } of targetsIn(after)) expect(config.weight).toBe(weights.get(id));
}

test('removing any target takes out that one alone, however it is written', () => {
  fc.assert(
    fc.property(config, fc.nat(), (text, pick) => {
      const names = namesIn(text);
      const target = names[pick % names.length];
      const { text: after } = edited(text, (draft, model) => models.removeModel(draft, model(target)));
      expect(namesIn(after)).toEqual(names.filter((name) => name !== target));
      expectRestKept(text, after);
    }),
    RUNS,
  );
});

test('moving any target keeps the order of the others, and passes the one at its destination', () => {
  fc.assert(
    fc.property(config, fc.nat(), fc.nat(), (text, pick, place) => {
      const names = namesIn(text);
      const [from, to] = [pick % names.length, place % names.length];
      const { text: after } = edited(text, (draft, model) =>
        models.moveModel(draft, model(names[from]), () => to),
      );
      const moved = namesIn(after);
      expect(moved.filter((name) => name !== names[from])).toEqual(names.toSpliced(from, 1));
      // It goes further only to pass a whole selector.
      const reached = moved.indexOf(names[from]);
      if (!/flash|both/.test(names[to])) expect(reached).toBe(to);
      expect(to < from ? reached <= to : reached >= to).toBe(true);
      expectRestKept(text, after);
    }),
    RUNS,
  );
});

test('a move counts a model that was written after the proxy gave its list', () => {
  const draft = new Draft(withAgent({ models: ['a/x', 'a/new', 'b/large'] }));
  const listed = listedIn(withAgent({ models: ['a/x', 'b/large'] }));
  models.moveModel(draft, { agent: 'build', target: 'b/large', listed }, (place) => place - 1);
  expect(namesIn(draft.text)).toEqual(['a/x', 'b/large', 'a/new']);
});

test('a selector can be moved and removed as a whole', () => {
  const text = withAgent({ models: ['b/large', { model_rgx: 'flash' }] });
  const whole = (edit) =>
    edited(text, (draft, model) => edit(draft, model('a/flash-2', { isWholeEntry: true }), () => 0));
  expect(JSON.parse(whole(models.moveModel).text).agents.build.models).toEqual([
    { model_rgx: 'flash' },
    'b/large',
  ]);
  expect(JSON.parse(whole(models.removeModel).text).agents.build.models).toEqual(['b/large']);
});

const RULED = withAgent({
  strategy: 'rules',
  models: [
    { provider: 'a', model: 'old', tags: ['cheap', 'local'] },
    { provider: 'b', model: 'large', tags: ['cheap'] },
  ],
  rules: ['a/old', 'old', 'tag:local', 'tag:cheap', 'b/large'].map((use) => ({ use })),
});
const usesIn = ({ text }) => JSON.parse(text).agents.build.rules.map(({ use }) => use);

test('a removed model takes along the rules that would do nothing', () => {
  const draft = edited(RULED, (draft, model) => models.removeModel(draft, model('a/old')));
  expect(usesIn(draft)).toEqual(['tag:cheap', 'b/large']);
  expect(draft.sideEffects).toContain('build loses its rule for tag:local.');
});

test('a replacement keeps the place, the settings and the rules', () => {
  const replacement = { provider: 'b', model: 'new' };
  const draft = edited(RULED, (draft, model) => models.replaceModel(draft, model('a/old'), replacement));
  expect(JSON.parse(draft.text).agents.build.models[0]).toEqual({ ...replacement, tags: ['cheap', 'local'] });
  expect(usesIn(draft)).toEqual(['b/new', 'b/new', 'tag:local', 'tag:cheap', 'b/large']);
});

test('the last model is not removed, even if it is written twice', () => {
  const text = withAgent({ models: ['b/large', { provider: 'b', model: 'large' }] });
  expect(() => edited(text, (draft, model) => models.removeModel(draft, model('b/large')))).toThrow(
    'needs a model',
  );
});

test('a model that a later selector gives too is said to be still there', () => {
  const text = withAgent({ models: ['b/large', { provider: 'b' }] });
  const draft = edited(text, (draft, model) => models.removeModel(draft, model('b/large')));
  expect(draft.sideEffects).toEqual([expect.stringContaining('still in the list')]);
});

test('weights turn only the entries that need it into objects', () => {
  const text = '{"agents": {"build": {"models": ["a/x", "a/y", {"model_rgx": "z"}]}}}';
  const listed = ['x', 'y'].map((model) => ({ provider: 'a', model }));
  expect(edited(text, (draft) => models.setWeights(draft, 'build', listed, [1, 3, 0])).text).toBe(
    '{"agents": {"build": {"models": ["a/x", { "provider": "a", "model": "y", "weight": 3 }, {"model_rgx": "z", "weight": 0}]}}}',
  );
});

test('a copy has the comments of its agent, and names that differ in case are different agents', () => {
  const agent = '{\n      // dear\n      "models": ["a/x"]\n    }';
  const text = `{\n  "agents": {\n    "Build": { "models": ["a/y"] },\n    "build": ${agent}\n  }\n}`;
  expect(edited(text, (draft) => agents.duplicateAgent(draft, 'build', 'BUILD')).text).toBe(
    text.replace(agent, `${agent},\n    "BUILD": ${agent}`),
  );
});

test.each([
  ['web', { strategy: 'llm', router_model: 'web', search_model: 'web' }],
  [undefined, { strategy: 'fallback' }],
])('an agent that searches or routes for another is followed to %s', (name, settings) => {
  const text = withAgent({
    models: ['a/x'],
    strategy: 'llm',
    router_model: 'finder',
    search_model: 'finder',
  });
  const draft = edited(text, (draft) => agents.redirectAgent(draft, 'finder', name));
  expect(JSON.parse(draft.text).agents.build).toEqual({ models: ['a/x'], ...settings });
});

test('a removed provider takes along what depends on it, and nothing else', () => {
  const text = JSON.stringify({
    providers: PROVIDERS,
    agents: {
      build: { strategy: 'llm', router_model: 'b/large', models: ['b/large', 'a/b/nested', 'both', 'large'] },
      only: { models: [{ provider: 'b', model_rgx: 'none-yet' }, { model_rgx: 'flash-3' }] },
    },
    default_provider: 'b',
    aliases: { one: 'b/large', two: 'build' },
  });
  const draft = edited(text, (draft) => {
    expect(providers.removeModelsAt(draft, 'b', (agent) => listedIn(text, agent))).toEqual(['only']);
    providers.removeProvider(draft, 'b');
  });
  expect(JSON.parse(draft.text)).toEqual({
    providers: { a: PROVIDERS.a },
    agents: { build: { strategy: 'fallback', models: ['a/b/nested', 'both'] } },
    aliases: { two: 'build' },
  });
});

test('a preset that has no entry keeps the URL that its key was found beside, and the other presets stay', () => {
  vi.stubEnv('ANTHROPIC_API_KEY', 'sk-for-the-gateway');
  vi.stubEnv('ANTHROPIC_BASE_URL', 'https://gateway.example.com');
  onTestFinished(() => void vi.unstubAllEnvs());
  const provider = { name: 'ollama', inUse: ['anthropic', 'ollama'] };
  const draft = edited('{"agents": {"build": {"models": ["claude-opus-5", "ollama/x"]}}}', (draft) =>
    providers.setProviderSetting(draft, provider, 'daily_budget_usd', 5),
  );
  expect(JSON.parse(draft.text).providers).toEqual({
    anthropic: { base_url: 'https://gateway.example.com' },
    ollama: { daily_budget_usd: 5 },
  });
});
