// The fixture holds what the first release's `connect` wrote: each settings file, and its receipt in the home.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { applyProposal } from '../../src/assistants/apply';
import { listConnections, proposeDisconnect, proposePlanFirst } from '../../src/assistants/proposal';
import { proposeUpdates } from '../../src/assistants/propose-updates';
import { digest } from '../../src/base/digest';
import { ENDPOINT, machineWith } from './machine';

const FIXTURE = readFileSync(new URL('../fixtures/format-1/connections.json', import.meta.url), 'utf8');
const MOVED = {
  origin: 'http://127.0.0.1:4200',
  key: 'turnout-new-key',
  contextWindow: 64_000,
  agent: 'build',
};

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function connectedByFirstRelease() {
  const { dir, machine } = machineWith('codex');
  const files = JSON.parse(FIXTURE, (_key, value) =>
    String(value).startsWith('HOME_FOLDER') ? resolve(value.replace('HOME_FOLDER', dir)) : value,
  );
  for (const { receipt, connected } of files) {
    write(receipt.path, connected);
    write(join(machine.home.dir, 'assistants', `${digest(receipt.path)}.json`), JSON.stringify(receipt));
  }
  const texts = () =>
    files.map(({ receipt: { path } }) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined));
  const disconnectAll = () => {
    for (const id of new Set(files.map(({ receipt }) => receipt.assistant)))
      applyProposal(machine, proposeDisconnect(machine, id));
    expect(listConnections(machine)).toEqual([]);
  };
  return { machine, files, texts, disconnectAll, ownTexts: files.map(({ own }) => own) };
}

test('its files count as connected and up to date', () => {
  const { machine } = connectedByFirstRelease();
  expect(listConnections(machine)).toHaveLength(7);
  expect(proposeUpdates(machine, () => ({ ...ENDPOINT, agent: 'build' }))).toEqual([]);
});

test('they are updated, and then restored byte for byte', () => {
  const { machine, texts, disconnectAll, ownTexts } = connectedByFirstRelease();
  for (const proposal of proposeUpdates(machine, () => MOVED)) applyProposal(machine, proposal);
  for (const text of texts()) {
    expect(text).toContain('64000');
    expect(text).not.toMatch(/4100|turnout-secret-key/);
  }
  disconnectAll();
  expect(texts()).toEqual(ownTexts);
});

test('after an edit by the user, they are disconnected by key', () => {
  const { files, texts, disconnectAll } = connectedByFirstRelease();
  for (const { receipt, connected } of files) write(receipt.path, `${connected}\n`);
  disconnectAll();
  const left = texts().join('');
  expect(left).not.toMatch(/4100|turnout-secret-key|auto/);
  expect(left.match(/my-model|By hand|MY_KEY|"date"/g)).toHaveLength(6);
});

test('they move to the plan, and are still restored byte for byte', () => {
  const { machine, texts, disconnectAll, ownTexts } = connectedByFirstRelease();
  for (const id of ['claude-code', 'codex']) applyProposal(machine, proposePlanFirst(machine, id, ENDPOINT));
  expect(texts().join('')).not.toMatch(/ANTHROPIC_BASE_URL|MY_KEY|experimental_bearer_token/);
  disconnectAll();
  expect(texts()).toEqual(ownTexts);
});
