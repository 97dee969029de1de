import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { previewOf } from '../../src/assistants/preview';
import { proposeConnect, proposePlanFirst } from '../../src/assistants/proposal';
import { isSameLocation } from '../../src/base/same-location';
import { ENDPOINT, IDS, machineWith, OWN_SETTINGS } from './machine';

/** A full disk and Windows' busy files can't be had on demand. */
function intercept(name, standIn) {
  const real = fs[name];
  const put = (implementation) => {
    fs[name] = implementation;
    syncBuiltinESMExports();
  };
  put((...args) => standIn(real, ...args));
  onTestFinished(() => put(real));
}

const systemError = (code) => Object.assign(new Error(code), { code });

describe("an entry of the user's under Turnout's name", () => {
  test.each([
    [
      'codex',
      '[model_providers.turnout]\nname = "Mine"\nenv_key = "OWN"\n[model_providers.turnout.auth]\ncommand = "OWN"\n',
    ],
    ['codex', 'model_providers.turnout = { name = "Mine", query_params = { a = "OWN" } }\n'],
    [
      'opencode',
      '{ "provider": { "turnout": { "whitelist": ["OWN"], "options": { "headers": { "a": "OWN" } } } } }',
    ],
    ['continue', 'models:\n  - name: Turnout\n    provider: ollama\n    requestOptions:\n      proxy: OWN\n'],
  ])('is replaced in %s, and comes back after a later edit', (id, text) => {
    const { connect, disconnect, edit, parse, read } = machineWith(id, text);
    const own = structuredClone(parse());
    connect();
    connect();
    expect(read()).not.toContain('OWN');
    edit(['added'], 'later');
    disconnect();
    expect(structuredClone(parse())).toEqual({ ...own, added: 'later' });
  });
});

test.each([
  ['{ "agent": { "build": { "model": "anthropic/claude-opus-5-5" } } }', 'agent.build.model'],
  ['{ "mode": { "plan": { "model": "openai/gpt-5.5" } } }', 'mode.plan.model'],
  ['{ "small_model": "openai/gpt-5.5" }', 'small_model'],
  ['{ "disabled_providers": ["turnout"] }', 'disabled_providers'],
])('what takes opencode past Turnout in %s is named', (text, key) => {
  expect(proposeConnect(machineWith('opencode', text).machine, 'opencode', ENDPOINT).notes[0]).toContain(key);
});

test("Continue's file may be YAML 1.1 with anchors", () => {
  const text =
    '%YAML 1.1\n---\nname: Mine\nshared: &shared\n  provider: openai\nmodels:\n  - name: Work\n    <<: *shared\n';
  const { connect, disconnect, parse, read, write } = machineWith('continue', text);
  connect();
  expect(parse().models).toMatchObject([
    { name: 'Turnout', defaultCompletionOptions: { contextLength: 200_000 } },
    { name: 'Work', provider: 'openai' },
  ]);
  write(`${read()}added: later\n`);
  disconnect();
  expect(read()).toBe(`${text}added: later\n`);
});

test.each([
  'models:\n  # - name: Old\n  #   model: old\nrules: [brief]\n',
  'name: Mine\nmodels:\n  # - name: Old\n  #   model: old\n',
  'models: # - name: Old\n#   model: old\n',
])("the comments under Continue's empty list stay in %j", (text) => {
  const { connect, disconnect, read, write } = machineWith('continue', text);
  connect();
  expect(read()).toMatch(/# - name: Old\s+# {3}model: old/);
  write(`${read()}added: later\n`);
  disconnect();
  expect(read()).toMatch(/# - name: Old\s+# {3}model: old/);
});

test.each(IDS)("%s's file may be a link to one that is not there yet", (id) => {
  const { dir, path, connect, disconnect } = machineWith(id);
  const target = join(dir, 'dotfiles', 'settings');
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(target, path);
  connect();
  expect(fs.readFileSync(target, 'utf8')).toContain(ENDPOINT.origin);
  disconnect();
  expect([fs.readlinkSync(path), fs.existsSync(target)]).toEqual([target, false]);
});

test.each([0, 1, 2])('a disk that is full after %i files loses nothing, and is named', (room) => {
  const { connect, dir, path, read } = machineWith('codex', OWN_SETTINGS.codex);
  let writes = 0;
  intercept('writeFileSync', (write, file, text, options) => {
    write(file, writes < room ? text : '', options);
    if (writes++ >= room) throw systemError('ENOSPC');
  });
  expect(connect).toThrow(/left untouched.*Free some space/);
  expect(read()).toBe(OWN_SETTINGS.codex);
  const files = fs
    .readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile());
  const others = files.map((file) => join(file.parentPath, file.name)).filter((file) => file !== path);
  expect(others.map((file) => fs.readFileSync(file, 'utf8'))).toEqual(room === 0 ? [] : [OWN_SETTINGS.codex]);
});

test('a file that another program holds for a moment is still written', () => {
  const { connect, read } = machineWith('codex', OWN_SETTINGS.codex);
  let renames = 0;
  intercept('renameSync', (rename, from, to) => {
    if (renames++ % 3 < 2) throw systemError('EPERM');
    rename(from, to);
  });
  connect();
  expect([renames, read()]).toEqual([9, expect.stringContaining(ENDPOINT.origin)]);
});

test("on Windows, a path's case and slashes don't matter", () => {
  const { platform } = process;
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
  Object.defineProperty(process, 'platform', { value: 'win32' });
  expect(isSameLocation('c:\\Code\\shop', 'C:/code/Shop/')).toBe(true);
  expect(isSameLocation('c:\\code\\shop', 'd:\\code\\shop')).toBe(false);
});

describe.each(['claude-code', 'codex'])("%s's plan", (id) => {
  test('is said to go unused by a plain connect, and --plan suggests a budget', () => {
    const { machine } = machineWith(id);
    expect(proposeConnect(machine, id, ENDPOINT).notes.join()).toMatch(/go unused.*billed by the token/);
    expect(proposePlanFirst(machine, id, ENDPOINT).notes.join()).toContain('daily_budget_usd');
  });

  test('and keys can take turns, with no trace of the other and no key in a preview', () => {
    const own = id === 'codex' ? OWN_SETTINGS.codex : '{ "theme": "dark" }';
    const [direct, viaKeys] = [machineWith(id, own), machineWith(id, own)];
    const usePlan = ({ machine }) => {
      const proposal = proposePlanFirst(machine, id, ENDPOINT);
      expect(JSON.stringify(previewOf(proposal))).not.toContain(ENDPOINT.key);
      applyProposal(machine, proposal);
    };
    const settingsOf = ({ parse, dir }) => JSON.parse(JSON.stringify(parse()).replaceAll(dir, ''));
    viaKeys.connect();
    const withKeys = settingsOf(viaKeys);
    usePlan(viaKeys);
    usePlan(direct);
    expect(settingsOf(viaKeys)).toEqual(settingsOf(direct));
    expect(previewOf(proposePlanFirst(direct.machine, id, ENDPOINT))).toEqual([]);
    direct.connect();
    expect(settingsOf(direct)).toEqual(withKeys);
  });
});

test('connecting to the demo warns', () => {
  const proposal = proposeConnect(machineWith('opencode').machine, 'opencode', { ...ENDPOINT, isDemo: true });
  expect(proposal.notes[0]).toContain('simulated');
});
