import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { previewOf } from '../../src/assistants/preview';
import { proposeConnectProject, proposeDisconnect } from '../../src/assistants/proposal';
import { proposeUpdates } from '../../src/assistants/propose-updates';
import { ENDPOINT, IDS, machineWith, OWN_SETTINGS } from './machine';

const ENDPOINTS = { user: ENDPOINT, project: { ...ENDPOINT, agent: 'cheap', contextWindow: 64_000 } };

function connectShop({ machine, dir }, id) {
  const folder = join(dir, 'shop');
  applyProposal(machine, proposeConnectProject(machine, id, { folder, workspace: 'shop' }, ENDPOINTS));
  return folder;
}

test.each([
  ['claude-code', '.claude/settings.local.json'],
  ['opencode', 'opencode.json'],
])("%s gets a workspace's URL and window in the project, and the key outside it", (id, file) => {
  const user = machineWith(id);
  const folder = connectShop(user, id);
  const written = readFileSync(join(folder, file), 'utf8');
  expect(written).toContain(`${ENDPOINT.origin}/w/shop`);
  expect(written).toContain('64000');
  expect(written).not.toContain(ENDPOINT.key);
  expect(user.read()).toContain(ENDPOINT.key);
  expect(user.read()).not.toContain('/w/');

  applyProposal(user.machine, proposeDisconnect(user.machine, id, folder));
  expect(existsSync(join(folder, file))).toBe(false);
  expect(user.read()).toContain(ENDPOINT.key);

  connectShop(user, id);
  user.disconnect();
  expect(existsSync(join(folder, file))).toBe(false);
});

test("Codex, which takes no URL from a project, gets the workspace's agent by name", () => {
  const folder = connectShop(machineWith('codex'), 'codex');
  const written = readFileSync(join(folder, '.codex/config.toml'), 'utf8');
  expect(written).toBe('model = "cheap"\nmodel_context_window = 64000\n');
});

test('Continue has no project settings, and the error says what to do', () => {
  expect(() => connectShop(machineWith('continue'), 'continue')).toThrow('giving its name as the model');
});

test.each(IDS)('%s is stale after the port, key or window changed, until it is updated', (id) => {
  const { connect, disconnect, read, machine } = machineWith(id, OWN_SETTINGS[id]);
  connect();
  let endpoint = ENDPOINT;
  for (const change of [{ origin: 'http://127.0.0.1:4200' }, { key: 'new-key' }, { contextWindow: 32_000 }]) {
    expect(proposeUpdates(machine, () => endpoint)).toEqual([]);
    endpoint = { ...endpoint, ...change };
    const [proposal] = proposeUpdates(machine, () => endpoint);
    expect(JSON.stringify(previewOf(proposal))).not.toMatch(/new-key|secret-key/);
    applyProposal(machine, proposal);
    expect(read()).toContain(String(Object.values(change)[0]));
  }
  disconnect();
  expect(read()).toBe(OWN_SETTINGS[id]);
});

test("a project is updated from its own workspace's agent", () => {
  const user = machineWith('claude-code');
  const folder = connectShop(user, 'claude-code');
  const [proposal] = proposeUpdates(user.machine, (workspace) =>
    workspace === 'shop' ? { ...ENDPOINT, contextWindow: 8000 } : ENDPOINT,
  );
  expect(previewOf(proposal).map(({ path }) => path)).toEqual([join(folder, '.claude/settings.local.json')]);
});

test('an update leaves alone what the user has set since', () => {
  const { connect, edit, parse, machine } = machineWith('codex');
  connect();
  edit(['model_context_window'], 50_000);
  edit(['model_providers', 'turnout', 'stream_max_retries'], 9);
  applyProposal(
    machine,
    proposeUpdates(machine, () => ({ ...ENDPOINT, key: 'new-key', contextWindow: 1000 }))[0],
  );
  expect(parse()).toMatchObject({
    model_context_window: 50_000,
    model_providers: { turnout: { stream_max_retries: 9, experimental_bearer_token: 'new-key' } },
  });
});

test('no update is offered for a file that points elsewhere, is broken or is gone', () => {
  const { connect, edit, write, path, machine } = machineWith('claude-code');
  const updates = () => proposeUpdates(machine, () => ({ ...ENDPOINT, key: 'new-key' }));
  connect();
  expect(updates()).toHaveLength(1);
  edit(['env', 'ANTHROPIC_BASE_URL'], 'https://gateway.example.com');
  expect(updates()).toEqual([]);
  write('{');
  expect(updates()).toEqual([]);
  rmSync(path);
  expect(updates()).toEqual([]);
});
