// One editor serves the whole file, and each test goes on from where the one before left it.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import OpenAI from 'openai';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { readFileCall, runAssistant } from '../support/assistants';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  activeEditor,
  focusedRow,
  notification,
  openTree,
  pickItem,
  readClipboard,
  rowLabels,
  runCommand,
  statusItem,
  statusText,
  statusTooltip,
  topLevelSuggestions,
} from './support/workbench';

// The default port, which is free in the tests' own network namespace.
const ORIGIN = 'http://127.0.0.1:8876';
const PROVIDER_KEY = 'sk-provider-0123456789abcdef';

let editor, page, tree, primary, backup, local, configPath, key;

beforeAll(async () => {
  [primary, backup, local] = await Promise.all(['primary', 'backup', 'local'].map(startProvider));
  const settingsOf = ({ baseUrl }) => ({ base_url: baseUrl, api_key: PROVIDER_KEY });
  const config = {
    providers: { primary: settingsOf(primary), backup: settingsOf(backup), local: settingsOf(local) },
    agents: { build: { models: ['primary/large', 'backup/medium'] }, fast: { models: ['local/small'] } },
    governance: { failure_threshold: 1, cooldown_seconds: 1800, max_retries: 0 },
  };

  editor = await launchEditor();
  mkdirSync(join(editor.root, '.turnout'));
  configPath = join(editor.root, '.turnout/config.jsonc');
  writeFileSync(configPath, JSON.stringify(config, null, 2));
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
  const home = mkdtempSync(join(editor.root, 'opencode-'));
  return runAssistant.opencode({
    origin: ORIGIN,
    key,
    model: 'auto',
    prompt: 'What is in the note?',
    cwd,
    home,
  });
}

const expectStatus = (text) => expect.poll(() => statusText(page)).toBe(text);
const expectRow = (pattern) =>
  expect.poll(() => rowLabels(tree)).toContainEqual(expect.stringMatching(pattern));

test('the proxy starts with the editor, and the status bar names the active agent', async () => {
  await expectStatus('Turnout: build');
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

test('the tree lists agents, targets and providers, with latency', async () => {
  tree = await openTree(page);
  await expect
    .poll(() => rowLabels(tree))
    .toEqual([
      'Agents',
      'build, active, healthy',
      expect.stringMatching(/^primary\/large, closed, median [\d.]+ m?s$/),
      'backup/medium, closed',
      'fast, healthy',
      'local/small, closed',
      'Providers',
      'primary, healthy',
      expect.stringMatching(/^large, closed, median/),
      'backup, healthy',
      'medium, closed',
      'local, healthy',
      'small, closed',
    ]);
});

test('with the first provider down, opencode finishes a tool loop on the second', async () => {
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
  await expectStatus('Turnout: build · fallback backup/medium');
  expect(await statusTooltip(page)).toMatch(/primary\/large is out: .*overloaded/);
  await expectRow(/^build, active, on fallback$/);
  await expectRow(/^primary\/large, open, retry at .*overloaded/);
  await expectRow(/^primary, down/);

  const countdown = tree.getByText(/retry in \d+m \d+s/).first();
  const before = await countdown.innerText();
  await expect.poll(() => countdown.innerText()).not.toBe(before);
});

test('after Switch Agent, the next request from opencode goes to the other agent', async () => {
  await runCommand(page, 'Turnout: Switch Agent');
  await pickItem(page, 'fast');
  await expectStatus('Turnout: fast');
  const earlierRequests = backup.requests.length;

  const result = await askOpencode(mkdtempSync(join(editor.root, 'empty-')));

  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('Hello from local') });
  expect(backup.requests).toHaveLength(earlierRequests);
});

test('a click on the status bar switches agents', async () => {
  await statusItem(page).click();
  await pickItem(page, 'build');
  await expectStatus('Turnout: build · fallback backup/medium');
});

test('everything down is shown, and markup from a provider stays text', async () => {
  const markup = '<img src=x> $(bug) [fix](command:turnout.showLog)';
  backup.outage = `${markup} for ${PROVIDER_KEY}`;
  await expect(ask()).rejects.toMatchObject({ status: 503 });

  await expectStatus('Turnout: build · all down');
  await expectRow(/^build, active, all down$/);
  const tooltip = (await statusTooltip(page)).replaceAll('\u200b', '');
  const treeText = await tree.getByRole('tree').innerText();
  for (const text of [tooltip, treeText]) {
    expect(text).toContain(markup);
    expect(text).not.toContain(PROVIDER_KEY);
  }
});

test('Reset Breakers brings the first provider back', async () => {
  primary.outage = undefined;
  backup.outage = undefined;
  await runCommand(page, 'Turnout: Reset Breakers');
  await expectStatus('Turnout: build');
  expect(await ask()).toBe('Hello from primary');
});

test('the tree works by keyboard, and keeps focus and expansion over updates', async () => {
  async function press(keyName, expectedRow) {
    await page.keyboard.press(keyName);
    await expect.poll(() => focusedRow(tree)).toBe(expectedRow);
  }
  await runCommand(page, 'Turnout: Focus on Turnout View');
  await expect.poll(() => focusedRow(tree)).toBe('Agents');

  await press('End', 'small');
  await press('Home', 'Agents');
  await press('ArrowDown', 'build');
  await press('ArrowRight', 'primary/large');
  await press('ArrowLeft', 'build');
  await press('ArrowLeft', 'build');
  await press('ArrowDown', 'fast');
  await press('Enter', 'fast');

  await expectRow(/^fast, active/);
  expect(await ask()).toBe('Hello from local');
  await press('ArrowUp', 'build');
  expect(await tree.getByRole('treeitem', { name: 'build' }).getAttribute('aria-expanded')).toBe('false');
});

test('the tree keeps its expansion while hidden, and switches agents by mouse', async () => {
  await runCommand(page, 'View: Show Explorer');
  tree = await openTree(page);
  const build = tree.getByRole('treeitem', { name: 'build' });
  expect(await build.getAttribute('aria-expanded')).toBe('false');

  await build.hover();
  await build.getByTitle('Switch to This Agent').click();
  await expectStatus('Turnout: build');
});

test('the page runs no script but its own', async () => {
  const ran = await tree.locator('body').evaluate((body) => {
    const script = document.createElement('script');
    script.textContent = 'document.body.dataset.ran = "yes"';
    body.append(script);
    return body.dataset.ran;
  });
  expect(ran).toBeUndefined();
});

test('a broken edit shows in the tree and the tooltip while the last good config serves', async () => {
  const good = readFileSync(configPath, 'utf8');
  writeFileSync(configPath, good.replace('"max_retries": 0', '"max_retries": "none"'));

  await expect.poll(() => tree.getByRole('status').innerText()).toMatch(/has errors.*max_retries/s);
  expect(await statusTooltip(page)).toMatch(/has errors.*max_retries/s);
  expect(await ask()).toBe('Hello from primary');

  writeFileSync(configPath, good);
  await expect.poll(() => tree.getByRole('status').innerText()).toBe('');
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

test('closing the window saves, and a second window takes over', async () => {
  const second = await editor.openWindow();
  await expect.poll(() => statusText(second)).toBe('Turnout: build');
  await runCommand(second, 'Turnout: Restart Proxy');
  await notification(second, 'runs in another window').waitFor();

  const requestCount = async () => {
    const response = await fetch(`${ORIGIN}/statsz`, { headers: { authorization: `Bearer ${key}` } });
    return (await response.json()).models['primary/large'].requests;
  };
  // Counted just before the close, so that the periodic save has had no chance to store it.
  await ask();
  const counted = await requestCount();
  await page.goto('about:blank');
  page = second;

  await expect.poll(() => editor.readLogs('Turnout.log').split(`Serving ${ORIGIN}`).length - 1).toBe(3);
  expect(await requestCount()).toBe(counted);
  await expectStatus('Turnout: build');
});
