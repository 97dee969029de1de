// Several windows on one home. Each test goes on from where the one before left it.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { findProxy } from '../../src/admin-client/admin-client';
import { currentClaim } from '../../src/server/owner/claims';
import { startAssistant } from '../support/assistants';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  answerInput,
  answerNotification,
  clickButton,
  dialog,
  diffSides,
  expectStatus,
  notification,
  pickItem,
  runCommand,
  statusItem,
  statusText,
  statusTooltip,
} from './support/workbench';

// The default port, which is free in the tests' own network namespace.
const ORIGIN = 'http://127.0.0.1:8876';
const WITHOUT_KEY = 'Turnout: build · primary needs a key';
const ON_FALLBACK = 'Turnout: build · fallback backup/medium · breaker open';

let editor, home, first, second, shop, primary, backup, local;

beforeAll(async () => {
  [primary, backup, local] = await Promise.all(['primary', 'backup', 'local'].map(startProvider));
  editor = await launchEditor();
  home = editor.home;
  editor.writeConfig({
    providers: {
      primary: { base_url: primary.baseUrl, api_key: '${secret:PRIMARY}' },
      backup: { base_url: backup.baseUrl },
      local: { base_url: local.baseUrl },
    },
    agents: { build: { models: ['primary/large', 'backup/medium'] }, fast: { models: ['local/small'] } },
    governance: { failure_threshold: 1, cooldown_seconds: 1800, max_retries: 0, canary: false },
  });
  shop = join(editor.root, 'shop');
  mkdirSync(shop);
  first = await editor.openWindow();
  await expectStatus(first, WITHOUT_KEY);
  second = await editor.openWindow(shop);
});

afterEach(({ task }) => keepScreenshotOfFailure(task, second));

afterAll(async () => {
  await editor?.close();
  for (const provider of [primary, backup, local]) provider?.close();
});

const owner = () => currentClaim(home);

async function request(path, body) {
  const headers = { authorization: `Bearer ${readFileSync(join(home.dir, 'api-key'), 'utf8').trim()}` };
  const response = await fetch(ORIGIN + path, body ? { method: 'POST', headers, body } : { headers });
  return response.json();
}

async function ask() {
  const body = JSON.stringify({ model: 'auto', messages: [{ role: 'user', content: 'Hi' }] });
  return (await request('/v1/chat/completions', body)).choices[0].message.content;
}

async function readStats() {
  const { circuit_breakers, models } = await request('/statsz');
  return { circuit_breakers, models };
}

async function switchAgent(page, name) {
  await runCommand(page, 'Turnout: Switch Agent');
  await pickItem(page, name);
}

/** Resolves once a new owner serves. The time is only reported, since it depends on the machine's load. */
async function replaceOwner(endOwner, annotate) {
  const { instance } = owner();
  const began = performance.now();
  await endOwner();
  await expect.poll(() => owner()?.instance ?? instance, { interval: 10 }).not.toBe(instance);
  const stats = await readStats();
  await annotate(`Another window served after ${Math.round(performance.now() - began)} ms`);
  return stats;
}

test('a key entered in the following window reaches the owner', async () => {
  await expectStatus(second, WITHOUT_KEY);
  await expect.poll(() => statusTooltip(second)).toContain('from another window');
  primary.key = 'sk-primary-0123456789';
  await runCommand(second, 'Turnout: Set Key');
  await pickItem(second, 'primary');
  await answerInput(second, 'Paste the API key', primary.key);

  await expectStatus(first, 'Turnout: build');
  expect(await ask()).toBe('Hello from primary');
});

test('a switch in one window shows in the other', async () => {
  await switchAgent(first, 'fast');
  await expectStatus(second, 'Turnout: fast');
  await switchAgent(second, 'build');
  await expectStatus(first, 'Turnout: build');
});

test('a folder gets its own agent, and Claude Code there really uses it', async () => {
  await runCommand(second, 'Turnout: Connect Assistant');
  await pickItem(second, 'Claude Code');
  await clickButton(dialog(second, 'Connect Claude Code?'), 'Connect');
  await notification(second, 'Claude Code uses Turnout').waitFor();
  await runCommand(second, 'Turnout: Give This Folder Its Own Agent');
  await pickItem(second, 'fast');
  await clickButton(dialog(second, /Update Claude Code\?.*\/w\/shop-/s), 'Update');

  await expectStatus(second, 'Turnout: fast');
  await expect.poll(() => existsSync(join(shop, '.claude/settings.local.json'))).toBe(true);
  const result = await startAssistant['claude-code']({ home: editor.root, cwd: shop, prompt: 'Hi' });
  expect(result.stdout).toContain('Hello from local');
  expect(await statusText(first)).toBe('Turnout: build');
  expect(await ask()).toBe('Hello from primary');
});

test("the folder's history shows as diffs, and rolls back", async () => {
  await switchAgent(second, 'build');
  await expectStatus(second, 'Turnout: build');
  await runCommand(second, 'Turnout: Show Workspace History');
  await pickItem(second, 'Version 3');
  await expect
    .poll(() => diffSides(second))
    .toEqual({
      before: expect.stringContaining('"active_agent": "fast"'),
      after: expect.stringContaining('"active_agent": "build"'),
    });

  await runCommand(second, 'Turnout: Roll Back Workspace');
  await pickItem(second, 'Version 2');
  await clickButton(dialog(second, 'back to version 2?'), 'Roll Back');
  await expectStatus(second, 'Turnout: fast');
});

test('a held lease shows its holder, operation and time left, and is broken after a question', async () => {
  const admin = await findProxy(home, {});
  const { name } = (await admin.workspaces.list()).find((workspace) => workspace.name.startsWith('shop-'));
  await fetch(`${ORIGIN}/workspaces/${name}/lock`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${readFileSync(join(home.dir, 'admin-token'), 'utf8').trim()}`,
      'x-turnout-user': 'nightly',
    },
    body: JSON.stringify({ operation: 'import', batch: true }),
  });
  const lease = /nightly holds the lease for "import", with 1\dm \d+s left/;

  await expectStatus(second, 'Turnout: fast · locked');
  await expect.poll(() => statusTooltip(second)).toMatch(lease);
  await statusItem(second).click();
  await clickButton(dialog(second, lease), 'Cancel');

  await switchAgent(second, 'build');
  await answerNotification(second, 'locked by nightly', 'Break Lease');
  await clickButton(dialog(second, lease), 'Break Lease');
  await expectStatus(second, 'Turnout: fast');
});

test('going back to the shared agent undoes the project settings', async () => {
  await runCommand(second, 'Turnout: Use the Shared Agent in This Folder');
  await clickButton(dialog(second, 'Update Claude Code?'), 'Update');
  await expectStatus(second, 'Turnout: build');
  expect(existsSync(join(shop, '.claude/settings.local.json'))).toBe(false);
});

test('when the owner closes, the other window serves with its statistics and breakers', async ({
  annotate,
}) => {
  primary.outage = 'The model is overloaded';
  expect(await ask()).toBe('Hello from backup');
  const before = await readStats();
  expect(before.circuit_breakers['build:primary:large']).toBe('open');

  const after = await replaceOwner(() => first.goto('about:blank'), annotate);

  expect(after).toEqual(before);
  await expect
    .poll(() => statusTooltip(second))
    .toMatch(/primary\/large: failing, breaker open.*from this window/s);
});

test('when the owner is killed, another window serves with what had been saved', async ({ annotate }) => {
  const third = await editor.openWindow();
  await expectStatus(third, ON_FALLBACK);
  const before = await readStats();

  const after = await replaceOwner(() => process.kill(owner().pid, 'SIGKILL'), annotate);

  // The editor would start the killed window's extensions again.
  await second.close();
  second = third;
  expect(after).toEqual(before);
  await expectStatus(third, ON_FALLBACK);
  primary.outage = undefined;
  await runCommand(third, 'Turnout: Reset Breakers');
  await expectStatus(third, 'Turnout: build · fallback backup/medium');
  expect(await ask()).toBe('Hello from primary');
  await expectStatus(third, 'Turnout: build');
});
