// One editor serves the whole file, and each test goes on from where the one before left it.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import OpenAI from 'openai';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { readFileCall, startAssistant } from '../support/assistants';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  activeEditor,
  answerNotification,
  clickButton,
  dialog,
  expectStatus,
  notification,
  openTree,
  pickItem,
  readClipboard,
  rowLabels,
  runCommand,
  showNotifications,
  statusItem,
  statusTooltip,
  topLevelSuggestions,
} from './support/workbench';
import { row } from './views/page-checks';

// The default port, which is free in the tests' own network namespace.
const ORIGIN = 'http://127.0.0.1:8876';
const PROVIDER_KEY = 'sk-provider-0123456789abcdef';

let editor, page, tree, primary, backup, local, key;

beforeAll(async () => {
  [primary, backup, local] = await Promise.all(['primary', 'backup', 'local'].map(startProvider));
  const settingsOf = ({ baseUrl }) => ({ base_url: baseUrl, api_key: PROVIDER_KEY });
  const config = {
    providers: { primary: settingsOf(primary), backup: settingsOf(backup), local: settingsOf(local) },
    agents: { build: { models: ['primary/large', 'backup/medium'] }, fast: { models: ['local/small'] } },
    governance: { failure_threshold: 1, cooldown_seconds: 1800, max_retries: 0 },
  };

  editor = await launchEditor();
  editor.writeConfig(config);
  page = await editor.openWindow();
});

afterEach(({ task }) => keepScreenshotOfFailure(task, page));

afterAll(async () => {
  await editor?.close();
  for (const provider of [primary, backup, local]) provider?.close();
});

async function ask() {
  const client = new OpenAI({ baseURL: `${ORIGIN}/v1`, apiKey: key, maxRetries: 0 });
  const answer = await client.chat.completions.create({
    model: 'auto',
    messages: [{ role: 'user', content: 'Hi' }],
  });
  return answer.choices[0].message.content;
}

function askOpencode(cwd) {
  return startAssistant.opencode({ prompt: 'What is in the note?', cwd, home: editor.root });
}

const expectRow = (pattern) =>
  expect.poll(() => rowLabels(tree)).toContainEqual(expect.stringMatching(pattern));

test('the proxy starts with the editor, and the status bar names the active agent', async () => {
  await expectStatus(page, 'Turnout: build');
  expect((await fetch(`${ORIGIN}/healthz`)).status).toBe(200);
});

test('Copy Base URL and Copy API Key give what a client needs', async () => {
  await runCommand(page, 'Turnout: Copy Base URL');
  await expect.poll(() => readClipboard(page)).toBe(`${ORIGIN}/v1`);
  await runCommand(page, 'Turnout: Copy API Key');
  await expect.poll(() => readClipboard(page)).not.toBe(`${ORIGIN}/v1`);
  key = await readClipboard(page);
  expect(await ask()).toBe('Hello from primary');
});

test('with the first provider down, opencode finishes a tool loop on the second', async () => {
  await runCommand(page, 'Turnout: Connect Assistant');
  await pickItem(page, 'opencode');
  await clickButton(dialog(page, 'Connect opencode?'), 'Connect');
  await notification(page, 'opencode uses Turnout').waitFor();

  const project = mkdtempSync(join(editor.root, 'notes-'));
  writeFileSync(join(project, 'note.txt'), 'the-points-are-set');
  primary.outage = 'The model is overloaded';
  backup.toolCall = readFileCall.opencode(join(project, 'note.txt'));

  const result = await askOpencode(project);

  expect(result).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/backup read: .*the-points-are-set/),
  });
  expect(primary.requests.length).toBeGreaterThan(1);
});

test('the status bar and the tree show the open breaker, with a running countdown', async () => {
  await expectStatus(page, 'Turnout: build · fallback backup/medium · breaker open');
  const tooltip = await statusTooltip(page);
  expect(tooltip).toMatch(/\d\. backup\/medium: ready, answering/);
  expect(tooltip).toMatch(/primary\/large: failing, breaker open.*overloaded/);
  tree = await openTree(page);
  await expectRow(/^build, active, on fallback$/);
  await expectRow(/^primary\/large, failing, breaker open, .*overloaded/);
  await expectRow(/^primary, failing/);

  const countdown = tree.getByText(/retry in \d+m \d+s/).first();
  const before = await countdown.innerText();
  await expect.poll(() => countdown.innerText()).not.toBe(before);
});

test('a failover is quiet', async () => {
  expect(await (await showNotifications(page)).innerText()).not.toContain('Turnout:');
  await runCommand(page, 'Notifications: Clear All Notifications');
});

test('after Switch Agent, the next request from opencode goes to the other agent', async () => {
  await runCommand(page, 'Turnout: Switch Agent');
  await pickItem(page, 'fast');
  await expectStatus(page, 'Turnout: fast');
  const earlierRequests = backup.requests.length;

  const result = await askOpencode(mkdtempSync(join(editor.root, 'empty-')));

  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('Hello from local') });
  expect(backup.requests).toHaveLength(earlierRequests);
});

test('a click on the status bar switches agents', async () => {
  await statusItem(page).click();
  await pickItem(page, 'build');
  await expectStatus(page, 'Turnout: build · fallback backup/medium · breaker open');
});

test('everything down is shown, and markup from a provider stays text', async () => {
  const markup = '<img src=x> $(bug) [fix](command:turnout.showLog)';
  backup.outage = `${markup} for ${PROVIDER_KEY}`;
  await expect(ask()).rejects.toMatchObject({ status: 503 });

  await expectStatus(page, 'Turnout: build · all down · breaker open');
  await expectRow(/^build, active, all down$/);
  const tooltip = (await statusTooltip(page)).replaceAll('\u200b', '');
  await row(tree, 'backup/medium').click();
  const treeText = await row(tree, 'backup/medium').locator('.problem').innerText();
  for (const text of [tooltip, treeText]) {
    expect(text).toContain(markup);
    expect(text).not.toContain(PROVIDER_KEY);
  }
});

test('everything down notifies once, and its button brings the first provider back', async () => {
  await expect(ask()).rejects.toMatchObject({ status: 503 });
  const center = await showNotifications(page);
  await expect.poll(() => notification(center, 'Every target of the agent build is down').count()).toBe(1);

  primary.outage = undefined;
  backup.outage = undefined;
  await answerNotification(page, 'Every target', 'Reset Breakers');
  await expectStatus(page, 'Turnout: build · failing');
  expect(await ask()).toBe('Hello from primary');
  await expectStatus(page, 'Turnout: build');
});

test('a broken edit shows in the tree, the tooltip and the Problems panel while the last good config serves', async () => {
  const good = readFileSync(editor.configPath, 'utf8');
  editor.writeConfig(good.replace('"max_retries": 0', '"max_retries": "none"'));

  await tree.getByText('The config has errors').waitFor();
  await runCommand(page, 'View: Focus Problems (Errors, Warnings, Infos)');
  const line = good.split('\n').findIndex((text) => text.includes('max_retries')) + 1;
  const problem = page.locator('.markers-panel .monaco-list-row', { hasText: 'governance.max_retries' });
  expect(await problem.innerText()).toMatch(new RegExp(`Turnout.*Ln ${line}, Col 5`, 's'));
  await expect.poll(() => statusTooltip(page)).toMatch(/has errors.*max_retries/s);
  expect(await ask()).toBe('Hello from primary');

  editor.writeConfig(good);
  await tree.getByText('The config has errors').waitFor({ state: 'detached' });
  await problem.waitFor({ state: 'hidden' });
});

test('Open Config opens the file with completion from the schema', async () => {
  await runCommand(page, 'Turnout: Open Config');
  await expect.poll(() => activeEditor(page).innerText()).toContain('"providers"');
  await expect.poll(() => topLevelSuggestions(page)).toContain('default_agent');
  await runCommand(page, 'View: Revert and Close Editor');
});

test('Restart Proxy starts a new proxy, and Show Log shows it without any key', async () => {
  const starts = () => editor.readLogs('Turnout.log').split(`Serving ${ORIGIN}`).length - 1;
  expect(starts()).toBe(1);
  await runCommand(page, 'Turnout: Restart Proxy');
  await expect.poll(starts).toBe(2);
  expect(await ask()).toBe('Hello from primary');

  await runCommand(page, 'Turnout: Show Log');
  await expect.poll(() => page.locator('.part.panel .view-lines').innerText()).toContain(ORIGIN);
  expect(editor.readLogs('Turnout.log')).not.toContain(key);
  expect(editor.readLogs('Turnout.log')).not.toContain(PROVIDER_KEY);
});
