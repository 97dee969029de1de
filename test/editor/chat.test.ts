// The editor's language-model API, both ways. Each test goes on from where the one before left it.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import OpenAI from 'openai';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { EDITOR_VERSION } from '../../scripts/test-programs.mjs';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  answerInput,
  answerNotification,
  choose,
  clickButton,
  dialog,
  expectStatus,
  notification,
  pickItem,
  runCommand,
} from './support/workbench';

// Both are free in the tests' own network namespace.
const ORIGIN = 'http://127.0.0.1:8876';
const PROBE_PORT = '8877';

// It ships without a Chat view, and passes no cancellation on once an answer has begun.
const IS_OLDEST = EDITOR_VERSION.startsWith('4.104');

const scratch = mkdtempSync(join(tmpdir(), 'probe-'));
let editor, page, primary, backup;

beforeAll(async () => {
  [primary, backup] = await Promise.all(['primary', 'backup'].map(startProvider));
  primary.outage = 'The model is overloaded';
  const packagePath = join(scratch, 'probe.vsix');
  const lenient = { dependencies: false, allowMissingRepository: true, skipLicense: true };
  await createVSIX({ cwd: join(import.meta.dirname, 'probe'), packagePath, ...lenient });

  editor = await launchEditor({ env: { PROBE_PORT }, extensions: [packagePath] });
  editor.writeConfig({
    providers: { primary: { base_url: primary.baseUrl }, backup: { base_url: backup.baseUrl } },
    agents: {
      build: { models: ['primary/large', 'backup/medium'] },
      broken: { models: [{ provider: 'primary', model: 'small', max_context: 8000 }] },
    },
    governance: { max_retries: 0, failure_threshold: 100 },
  });
  page = await editor.openWindow();
  await expectStatus(page, 'Turnout: build');
});

afterEach(({ task }) => keepScreenshotOfFailure(task, page));

afterAll(async () => {
  await editor?.close();
  for (const provider of [primary, backup]) provider?.close();
  rmSync(scratch, { recursive: true, force: true });
});

async function probe(action, argument) {
  const request = { method: 'POST', body: JSON.stringify({ action, argument }) };
  const { value, error } = await (await fetch(`http://127.0.0.1:${PROBE_PORT}`, request)).json();
  if (error !== undefined) throw new Error(error);
  return value;
}

test('each agent is a model, with its window', async () => {
  await expect
    .poll(() => probe('models'))
    .toMatchObject([{ id: 'auto' }, { id: 'build' }, { id: 'broken', maxInputTokens: 6000 }]);
  expect(await probe('ask', 'build')).toBe('Hello from backup');
});

test('a tool loop and an image reach the provider', async () => {
  backup.toolCall = { name: 'read', arguments: { path: 'note.txt' } };
  expect(await probe('useTool', 'auto')).toEqual({
    name: 'read',
    input: { path: 'note.txt' },
    answer: 'backup read: "42"',
  });
  backup.toolCall = undefined;

  expect(await probe('showImage', 'build')).toBe('Hello from backup');
  expect(backup.requests.at(-1).messages[0].content).toEqual([
    { type: 'text', text: 'See' },
    { type: 'image_url', image_url: { url: expect.stringMatching(/^data:image\/png;base64,iVBOR/) } },
  ]);
});

test.skipIf(IS_OLDEST)(
  'text arrives before the answer ends, and cancelling closes the request to the provider',
  async () => {
    backup.stalls = true;
    expect(await probe('cancel', 'build')).toBe('Hello from backup');
    await expect.poll(() => backup.openAnswers).toBe(0);
    backup.stalls = false;
  },
);

test("a failure gives each target's reason", async () => {
  await expect(probe('ask', 'broken')).rejects.toThrow(/primary\/small.*overloaded/s);
});

test("other extensions get the proxy's URL and its agent controls", async () => {
  expect(await probe('switchAgent', 'broken')).toEqual({ origin: ORIGIN, active: 'broken' });
  await probe('switchAgent', 'build');
});

test("the editor's other models join an agent, after a note on GitHub's terms", async () => {
  await runCommand(page, 'Turnout: Add Provider');
  await choose(page, 'Where your models are served', "The editor's own models");
  await clickButton(dialog(page, "GitHub's terms"), 'Add Provider');
  await notification(page, 'Added vscode').waitFor();
  await runCommand(page, 'Turnout: New Agent');

  const list = page.locator('.quick-input-list', { hasText: 'vscode/echo' });
  expect(await list.innerText()).not.toMatch(/vscode\/(auto|build)/);
  await pickItem(page, 'vscode/echo');
  await choose(page, 'A fallback', 'Another model…');
  await answerInput(page, 'as provider/model', 'backup/medium');
  await pickItem(page, 'Done');
  await answerInput(page, 'A name for this agent', 'borrowed');
  await answerNotification(page, 'Made the agent borrowed', 'Switch to It');
  await expectStatus(page, 'Turnout: borrowed');
});

test('such a model answers, calls tools and fails over', async () => {
  const apiKey = readFileSync(join(editor.root, '.turnout/api-key'), 'utf8').trim();
  const client = new OpenAI({ baseURL: `${ORIGIN}/v1`, apiKey, maxRetries: 0 });
  const ask = async (messages, tools) =>
    (await client.chat.completions.create({ model: 'auto', messages, tools })).choices[0].message;
  const question = { role: 'user', content: 'note.txt' };
  const tools = [{ type: 'function', function: { name: 'read', parameters: { type: 'object' } } }];

  const turn = await ask([question], tools);
  const [call] = turn.tool_calls;
  expect(call.function).toEqual({ name: 'read', arguments: '{"path":"note.txt"}' });
  const result = { role: 'tool', tool_call_id: call.id, content: '42' };
  expect((await ask([question, turn, result], tools)).content).toBe('Echo: 42');
  expect((await ask([{ role: 'user', content: 'Fail' }])).content).toBe('Hello from backup');
  await probe('switchAgent', 'build');
});

test.skipIf(IS_OLDEST)('the Chat view gets an answer from an agent whose first target is down', async () => {
  await runCommand(page, 'Notifications: Clear All Notifications');
  // This starts the built-in chat, which would otherwise ask for a sign-in.
  await runCommand(page, 'Chat: Manage Language Models');
  await expect.poll(() => editor.readLogs('GitHub Copilot Chat.log')).toContain('Activating contributions');
  await runCommand(page, 'View: Close All Editors');
  await page.keyboard.press('Control+Alt+i');
  await page.locator('.model-picker-name').click();
  await page.getByPlaceholder('Search models').fill('build');
  await page.locator('.action-widget .monaco-list-row', { hasText: 'build' }).first().click();
  await page.locator('.model-picker-name', { hasText: 'build' }).waitFor();
  const failedBefore = primary.requests.length;

  await page.locator('.interactive-input-part .monaco-editor').first().click();
  await page.keyboard.insertText('Hello');
  await page.keyboard.press('Enter');

  await page.locator('.interactive-response', { hasText: 'Hello from backup' }).waitFor();
  expect(primary.requests.length).toBeGreaterThan(failedBefore);
  const request = backup.requests.findLast(({ tools }) => tools?.length > 1);
  expect(request.messages[0].role).toBe('system');
});
