// The proxy outlives the only window. Each test goes on from where the one before left it.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { loadSecrets } from '../../src/config/home';
import { currentClaim, isRunning } from '../../src/server/owner/claims';
import { readFileCall, startAssistant } from '../support/assistants';
import { commandLineAndEnvironment, keepAsking } from '../support/background';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import { answerInput, pickItem, runCommand, statusItem } from './support/workbench';

const KEY = 'sk-work-0123456789abcdef';
const OWN_SETTINGS = '{\n  "theme": "dark"\n}\n';

let editor, page, provider, settingsPath;

beforeAll(async () => {
  provider = await startProvider('work');
  provider.key = KEY;
  editor = await launchEditor({ settings: { 'turnout.keepRunning': undefined } });
  editor.writeConfig({
    providers: { work: { base_url: provider.baseUrl, api_key: '${secret:WORK}' } },
    agents: { build: { models: ['work/large'] } },
  });
  settingsPath = join(editor.root, '.claude/settings.json');
  mkdirSync(join(editor.root, '.claude'));
  writeFileSync(settingsPath, OWN_SETTINGS);
  page = await editor.openWindow();
  await statusItem(page).waitFor();
  await runCommand(page, 'Turnout: Set Key');
  await pickItem(page, 'work');
  await answerInput(page, 'Paste the API key', KEY);
});

afterEach(({ task }) => keepScreenshotOfFailure(task, page));

afterAll(async () => {
  await editor?.close();
  provider?.close();
});

const owner = () => currentClaim(editor.home);
const ownerMovesTo = (place) => expect.poll(() => owner().runsIn, { interval: 10 }).toBe(place);

test("the window's terminal has the turnout command", async () => {
  await runCommand(page, 'Terminal: Create New Terminal');
  await page.locator('.terminal .xterm-helper-textarea:focus').waitFor({ state: 'attached' });
  await page.keyboard.type('turnout connect claude-code --yes\n');

  await expect.poll(() => readFileSync(settingsPath, 'utf8')).toContain(owner().url);
});

test("the only window closes in the middle of Claude Code's answer, and the task finishes", async ({
  annotate,
}) => {
  const note = join(editor.root, 'note.txt');
  writeFileSync(note, 'The code word is heron.');
  provider.toolCall = readFileCall['claude-code'](note);
  provider.stalls = true;
  const task = startAssistant['claude-code']({
    home: editor.root,
    cwd: editor.root,
    prompt: 'Read the note.',
  });
  await expect.poll(() => provider.requests.some(({ tools }) => tools?.length)).toBe(true);
  provider.stalls = false;

  const closedAt = performance.now();
  await page.goto('about:blank');
  await ownerMovesTo('background');
  await annotate(`The background process served after ${Math.round(performance.now() - closedAt)} ms`);

  expect(await task).toMatchObject({ code: 0, stdout: expect.stringMatching(/work read: .*heron/) });
});

test('the key is in no file, command line or environment', () => {
  const files = readdirSync(editor.home.dir, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const written = files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));

  expect([...written, commandLineAndEnvironment(owner().pid)].join('\n')).not.toContain(KEY);
});

test('a new window takes the proxy back with no failed request', async () => {
  const { url, pid } = owner();
  const stopAsking = keepAsking(url, loadSecrets(editor.home, {}).clientKey, 1);

  page = await editor.openWindow();
  await ownerMovesTo('window');
  await expect.poll(() => isRunning(pid)).toBe(false);

  expect(new Set(await stopAsking())).toEqual(new Set([200]));
});

test('uninstalling gives Claude Code its settings back, and stops the proxy', async () => {
  await page.goto('about:blank');
  await ownerMovesTo('background');

  await editor.uninstall(() => expect.poll(() => isRunning(owner().pid)).toBe(false));

  expect(readFileSync(settingsPath, 'utf8')).toBe(OWN_SETTINGS);
  expect(existsSync(join(editor.home.dir, 'bin/turnout'))).toBe(false);
});
