// From an empty home to a working assistant. Each test goes on from where the one before left it.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { startAssistant } from '../support/assistants';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import {
  answerInput,
  answerNotification,
  choose,
  clickButton,
  dialog,
  diffSides,
  expectStatus,
  lookAwayFrom,
  notification,
  pickItem,
  readClipboard,
  runCommand,
} from './support/workbench';

const FIRST_KEY = 'sk-first-0123456789abcdef';
const SECOND_KEY = 'sk-second-0123456789abcdef';

let editor, page, provider, claudeSettings;

beforeAll(async () => {
  provider = await startProvider('work');
  provider.key = FIRST_KEY;
  provider.models = [
    { id: 'small', context_length: 32_000 },
    { id: 'large', context_length: 200_000, pricing: { prompt: '0.000003', completion: '0.000015' } },
  ];
  editor = await launchEditor();
  claudeSettings = join(editor.root, '.claude/settings.json');
  page = await editor.openWindow();
});

afterEach(({ task }) => keepScreenshotOfFailure(task, page));

afterAll(async () => {
  await editor?.close();
  provider?.close();
});

const readHome = (name) => readFileSync(join(editor.root, '.turnout', name), 'utf8');
const claudeEnv = () => JSON.parse(readFileSync(claudeSettings, 'utf8')).env;

async function ask() {
  const response = await fetch(`${claudeEnv().ANTHROPIC_BASE_URL}/v1/chat/completions`, {
    method: 'POST',
    headers: { authorization: `Bearer ${readHome('api-key').trim()}`, 'content-type': 'application/json' },
    body: JSON.stringify({ model: 'auto', messages: [{ role: 'user', content: 'Hi' }] }),
  });
  return response.status;
}

test("the walkthrough's first step adds a provider, once its key passes the check", async () => {
  await expectStatus(page, 'Turnout: demo');
  await runCommand(page, 'Turnout: Get Started');
  await page.locator('.getting-started-step').getByText('Add Provider', { exact: true }).click();
  // The walkthrough can take the focus by itself, and users leave to look things up.
  await lookAwayFrom(page, 'Where your models are served');
  await choose(page, 'Where your models are served', 'Another server…');
  await answerInput(page, 'Its base URL', provider.baseUrl);
  await lookAwayFrom(page, 'Its API');
  await pickItem(page, 'OpenAI Chat Completions');
  await answerInput(page, 'A name for this provider');
  await answerInput(page, 'Paste the API key', 'sk-wrong');
  await clickButton(dialog(page, 'The key was refused'), 'Try Again');
  expect(existsSync(editor.configPath)).toBe(false);
  await answerInput(page, 'Paste the API key', FIRST_KEY);

  await expectStatus(page, 'Turnout: default');
  expect(readHome('config.jsonc')).toContain('"api_key": "${secret:work}"');
});

test('New Agent shows prices and windows, and keeps the order of the picks and the comments', async () => {
  await answerNotification(page, 'Added work', 'New Agent');
  const row = page.locator('.quick-input-list .monaco-list-row', { hasText: 'work/large' });
  expect(await row.innerText()).toContain('200K window · $3 in, $15 out');
  await choose(page, 'The model to try first', 'work/large');
  await choose(page, 'A fallback', 'work/small');
  await page.locator('.quick-input-list', { hasText: 'work/large → work/small' }).waitFor();
  await pickItem(page, 'Done');
  await answerInput(page, 'A name for this agent');

  await expectStatus(page, 'Turnout: build');
  expect(readHome('config.jsonc')).toMatch(/"work\/large",\s+"work\/small"/);
  expect(readHome('config.jsonc')).toContain('// Turnout reloads this file');
});

test('Connect Assistant shows the change first, and the real Claude Code then answers', async () => {
  await answerNotification(page, 'Made the agent build', 'Connect Assistant');
  await lookAwayFrom(page, 'The assistant that should use Turnout');
  await pickItem(page, 'Claude Code');
  await expect
    .poll(() => diffSides(page))
    .toMatchObject({ after: expect.stringContaining('ANTHROPIC_BASE_URL') });
  expect(await page.locator('body').innerText()).not.toContain(readHome('api-key').trim());
  expect(existsSync(claudeSettings)).toBe(false);
  await clickButton(dialog(page, 'Connect Claude Code?'), 'Connect');
  await expect.poll(() => existsSync(claudeSettings)).toBe(true);

  const cwd = mkdtempSync(join(editor.root, 'work-'));
  const result = await startAssistant['claude-code']({ home: editor.root, cwd, prompt: 'Hi' });

  expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('Hello from work') });
  expect(provider.requests.at(-1).model).toBe('large');
  expect(claudeEnv().CLAUDE_CODE_MAX_CONTEXT_TOKENS).toBe('200000');
});

test('a refused key notifies, and its button takes a new one', async () => {
  provider.key = SECOND_KEY;
  expect(await ask()).toBe(424);

  await answerNotification(page, 'work refused its key', 'Set Key');
  await answerInput(page, 'Paste the API key', SECOND_KEY);

  await expect.poll(ask).toBe(200);
  await expectStatus(page, 'Turnout: build');
  expect(await notification(page, 'Every target').count()).toBe(0);
});

test('a restarted proxy gets the key again, and no file in the home or the log holds it', async () => {
  await runCommand(page, 'Turnout: Restart Proxy');
  await expect.poll(() => editor.readLogs('Turnout.log').match(/Serving http/g)).toHaveLength(2);
  await expect.poll(ask).toBe(200);

  const entries = readdirSync(join(editor.root, '.turnout'), { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  const everything =
    files.map((file) => readFileSync(file, 'latin1')).join() + editor.readLogs('Turnout.log');
  expect(everything).toContain('SQLite format');
  expect(everything).not.toMatch(/sk-(first|second)/);
});

test('a switch to an agent with another window offers to update the assistant', async () => {
  await runCommand(page, 'Turnout: New Agent');
  await choose(page, 'The model to try first', 'work/small');
  await pickItem(page, 'Done');
  await answerInput(page, 'A name for this agent', 'fast');
  await answerNotification(page, 'Made the agent fast', 'Switch to It');
  await expectStatus(page, 'Turnout: fast');

  await answerNotification(page, 'Update the settings of Claude Code?', 'Update');

  await expect.poll(() => claudeEnv().CLAUDE_CODE_MAX_CONTEXT_TOKENS).toBe('32000');
});

test('an assistant whose settings cannot be written gets values to paste', async () => {
  await runCommand(page, 'Turnout: Connect Assistant');
  await pickItem(page, 'Cline');
  await pickItem(page, 'Base URL');
  await expect.poll(() => readClipboard(page)).toBe(`${claudeEnv().ANTHROPIC_BASE_URL}/v1`);
  await page.locator('.quick-input-widget').getByPlaceholder('OpenAI Compatible').press('Escape');
});

test('Forget Key takes the key from the proxy too', async () => {
  await runCommand(page, 'Turnout: Forget Key');
  await pickItem(page, 'work');
  await clickButton(dialog(page, 'Delete the key work?'), 'Delete');
  await expectStatus(page, 'Turnout: fast · all down');
});

test('Disconnect Assistant leaves things as they were', async () => {
  await runCommand(page, 'Turnout: Disconnect Assistant');
  await pickItem(page, 'Claude Code');
  await clickButton(dialog(page, 'Disconnect Claude Code?'), 'Disconnect');
  await expect.poll(() => existsSync(claudeSettings)).toBe(false);
});

test("Connect Assistant offers the plan first, with a hook that runs on the editor's own runtime", async () => {
  await runCommand(page, 'Turnout: Connect Assistant');
  await pickItem(page, 'Claude plan first, in Claude Code');
  const question = dialog(page, 'Connect Claude Code?');
  expect(await question.innerText()).toContain('daily_budget_usd');
  await clickButton(question, 'Connect');
  await notification(page, 'uses your plan first').waitFor();

  const { env, hooks } = JSON.parse(readFileSync(claudeSettings, 'utf8'));
  expect(env).toBeUndefined();
  const options = { input: '{}', encoding: 'utf8', env: { HOME: editor.root }, shell: true } as const;
  // The only key was forgotten above.
  const limit = spawnSync(hooks.StopFailure[0].hooks[0].command, options);
  expect(limit).toMatchObject({ status: 1, stderr: expect.stringContaining('no agent that can answer') });
});
