// Each chore is done with no JSON in at most four steps, from the palette or from a row. All in one editor.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { parseJsonc } from '../../src/config/file/jsonc';
import { freePort } from '../support/free-port';
import { clientsOf, SECRETS_ENV } from '../support/harness';
import { keepScreenshotOfFailure } from './support/keep-screenshot';
import { launchEditor } from './support/launch-editor';
import { startProvider } from './support/scripted-provider';
import * as ui from './support/workbench';
import { clickAction, pickFromMenu, row } from './views/page-checks';

// The default port, which is free in the tests' own network namespace.
const proxy = clientsOf('http://127.0.0.1:8876');

let editor, page, tree, work, spare, original;

beforeAll(async () => {
  [work, spare] = [await startProvider('work'), await startProvider('spare')];
  work.models = [
    { id: 'large', context_length: 200_000, pricing: { prompt: '0.000003', completion: '0.000015' } },
    { id: 'small', context_length: 32_000 },
    {
      id: 'Qwen3-Coder-480B',
      context_length: 262_144,
      pricing: { prompt: '0.0000004', completion: '0.0000016' },
    },
    { id: 'whisper-1' },
  ];
  spare.models = [{ id: 'flash-1' }, { id: 'flash-2' }, { id: 'local' }];
  original = `// Mine.
{
  "providers": {
    "work": { "base_url": "${work.baseUrl}" },
    "spare": { "base_url": "${spare.baseUrl}" }
  },
  "agents": {
    "build": {
      "models": [
        "work/large", // dear
        "work/small",
        "spare/local"
      ]
    },
    "fast": { "models": [{ "model_rgx": "flash" }] }
  },
  "aliases": { "*haiku*": "fast" }
}
`;
  editor = await launchEditor({ env: SECRETS_ENV });
  editor.writeConfig(original);
  page = await editor.openWindow();
  tree = await ui.openTree(page);
});

beforeEach(async () => {
  editor.writeConfig(original);
  await expect.poll(() => listed('fast')).toEqual(['spare/flash-1', 'spare/flash-2']);
  await expectModels('build', ['work/large', 'work/small', 'spare/local']);
  await row(tree, 'build, active').waitFor();
});
afterEach(({ task }) => keepScreenshotOfFailure(task, page));
afterAll(async () => {
  await editor?.close();
  for (const provider of [work, spare]) provider?.close();
});

const text = () => readFileSync(editor.configPath, 'utf8');
const config = () => parseJsonc(text()).value;

async function listed(agent) {
  const { body } = await proxy.admin('GET', '/admin/health');
  return body.agents[agent]?.map(({ provider, model }) => `${provider}/${model}`);
}
const expectModels = (agent, targets) => expect.poll(() => listed(agent)).toEqual(targets);

const command = (title) => () => ui.runCommand(page, `Turnout: ${title}`);
const choose = (placeholder, label) => () => ui.choose(page, placeholder, label);
const answer = (prompt, typed) => () => ui.answerInput(page, prompt, typed);
const agree = (question, button) => () => ui.clickButton(ui.dialog(page, question), button);
const openMenu = (start) => () => row(tree, start).click({ button: 'right' });
const menuItem = (title) => () => pickFromMenu(page, title);

async function inFourSteps(...steps) {
  expect(steps.length).toBeLessThanOrEqual(4);
  for (const step of steps) await step();
}

const quickInput = () => page.locator('.quick-input-widget .quick-input-box input');
const offered = () => page.locator('.quick-input-list .monaco-list-row .label-name:visible').allInnerTexts();
const goBack = () =>
  page.locator('.quick-input-left-action-bar').getByRole('button', { name: 'Back' }).click();

test('the picker groups by provider, shows price and window, finds by words, and has Back', async () => {
  await command('Add Model')();
  await choose('Which agent', 'fast')();
  await expect
    .poll(offered)
    .toEqual(['work/large', 'work/Qwen3-Coder-480B', 'work/small', 'spare/local', 'Another model…']);
  const list = page.locator('.quick-input-list');
  expect(await list.locator('.quick-input-list-separator:visible').allInnerTexts()).toEqual([
    'work',
    'spare',
  ]);
  expect(await list.innerText()).toContain('200K window · $3 in, $15 out');

  await goBack();
  await choose('Which agent', 'build')();
  await page.getByPlaceholder('The model to add').fill('coder qwen');
  await expect.poll(offered).toEqual(['work/Qwen3-Coder-480B', 'Another model…']);
  await quickInput().press('Enter');

  await expect
    .poll(text)
    .toBe(original.replace('"spare/local"', '"spare/local",\n        "work/Qwen3-Coder-480B"'));
});

test("a model is added from its agent's row, even one that no list has", async () => {
  await inFourSteps(
    () => clickAction(row(tree, 'build'), 'Add Model'),
    choose('The model to add', 'spare/private'),
  );
  await expectModels('build', ['work/large', 'work/small', 'spare/local', 'spare/private']);
});

test('a model is removed, and the Undo button brings it back', async () => {
  await inFourSteps(
    command('Remove Model'),
    choose('Which agent', 'build'),
    choose('Which model', 'work/small'),
  );
  await expect.poll(text).toBe(original.replace('        "work/small",\n', ''));

  await ui.answerNotification(page, 'Removed work/small from build', 'Undo');
  await expect.poll(text).toBe(original);
});

test("one of a selector's models is removed after a question", async () => {
  await inFourSteps(
    command('Remove Model'),
    choose('Which agent', 'fast'),
    choose('Which model', 'spare/flash-1'),
    agree('one of 2 models', 'Remove This One'),
  );
  await expect.poll(text).toBe(original.replace('{ "model_rgx": "flash" }', '"spare/flash-2"'));
});

test('a model is moved from the palette, with its comment', async () => {
  await inFourSteps(
    command('Move Model'),
    choose('Which agent', 'build'),
    choose('Which model', 'work/large'),
    choose('Where work/large goes', 'After spare/local'),
  );
  await expectModels('build', ['work/small', 'spare/local', 'work/large']);
  expect(text()).toContain('"work/large" // dear');
});

test('a model is moved by keyboard and by dragging, and Ctrl+Z takes each move back', async () => {
  await inFourSteps(
    () => row(tree, 'work/small').click(),
    () => page.keyboard.press('Alt+ArrowUp'),
  );
  await expectModels('build', ['work/small', 'work/large', 'spare/local']);
  await expect.poll(async () => (await ui.rowLabels(tree)).join()).toMatch(/work\/small.*work\/large/);

  await inFourSteps(() =>
    row(tree, 'spare/local').dragTo(row(tree, 'work/small'), { targetPosition: { x: 80, y: 2 }, steps: 5 }),
  );
  await expectModels('build', ['spare/local', 'work/small', 'work/large']);

  for (let count = 0; count < 2; count++) await page.keyboard.press('Control+z');
  await expect.poll(text).toBe(original);
});

test('a model is replaced in its place', async () => {
  await inFourSteps(
    command('Replace Model'),
    choose('Which agent', 'build'),
    choose('Which model', 'work/large'),
    choose('in place of work/large', 'work/Qwen3-Coder-480B'),
  );
  await expect.poll(text).toBe(original.replace('work/large', 'work/Qwen3-Coder-480B'));
});

test('an agent is renamed, with its alias', async () => {
  await inFourSteps(openMenu('fast'), menuItem('Rename Agent'), answer('Its new name', 'quick'));
  await expect.poll(text).toBe(original.replaceAll('"fast"', '"quick"'));
});

test('an agent is duplicated', async () => {
  await inFourSteps(
    command('Duplicate Agent'),
    choose('Which agent', 'build'),
    answer('A name for the copy'),
  );
  await expectModels('build-2', ['work/large', 'work/small', 'spare/local']);
  expect(text().match(/\/\/ dear/g)).toHaveLength(2);
});

test('an agent is deleted, after a word on its alias', async () => {
  await inFourSteps(
    openMenu('fast'),
    menuItem('Delete Agent'),
    agree('The alias *haiku* is removed', 'Delete'),
  );
  await expect.poll(text).not.toContain('fast');
});

test('a strategy is chosen, with what it needs', async () => {
  const chooseFor = (agent, strategy) => [
    command('Choose Strategy'),
    choose('Which agent', agent),
    choose('How its models are ordered', strategy),
  ];
  await inFourSteps(...chooseFor('fast', 'llm'), choose('The model that picks', 'work/small'));
  await expect
    .poll(() => config().agents.fast)
    .toMatchObject({ strategy: 'llm', router_model: 'work/small' });

  await inFourSteps(...chooseFor('build', 'weighted'), answer('The shares of', '3, 1, 0'));
  await expect
    .poll(() => config().agents.build)
    .toMatchObject({ strategy: 'weighted', models: [{ weight: 3 }, 'work/small', { weight: 0 }] });
});

test("a provider's URL and budget are set", async () => {
  await inFourSteps(
    command('Set Provider URL'),
    choose('Which provider', 'work'),
    answer('Its base URL', spare.baseUrl),
  );
  await expect
    .poll(async () => (await proxy.chat({ model: 'work/local' })).text)
    .toContain('Hello from spare');

  await inFourSteps(
    openMenu('work,'),
    menuItem('Set Budget'),
    choose('Which budget', 'Monthly'),
    answer('US dollars a month', '$12.50'),
  );
  await expect
    .poll(() => config().providers.work)
    .toEqual({ base_url: spare.baseUrl, monthly_budget_usd: 12.5 });
});

test('a key is set, goes with its provider, and comes back with Undo', async () => {
  spare.key = 'sk-spare-0123456789';
  const status = async () => (await proxy.chat({ model: 'spare/local' })).status;
  await inFourSteps(
    command('Set Key'),
    choose('Whose key to set', 'spare'),
    answer('Paste the API key', spare.key),
  );
  await expect.poll(text).toContain('${secret:spare}');
  await expect.poll(status).toBe(200);
  const withKey = text();

  await inFourSteps(
    command('Remove Provider'),
    choose('Which provider', 'spare'),
    agree('Its stored key is deleted', 'Remove'),
  );
  await expectModels('build', ['work/large', 'work/small']);
  expect(text()).not.toMatch(/spare|fast/);
  await command('Forget Key')();
  await page.locator('.part.statusbar').getByText("holds no provider's key").waitFor();

  await command('Undo Last Change')();
  await expect.poll(text).toBe(withKey);
  await expect.poll(status).toBe(200);
  spare.key = undefined;
});

test('with no provider left Add Provider works, and after a mistyped URL it asks for the URL', async () => {
  editor.writeConfig({ providers: {}, agents: {} });
  await expectModels('build', undefined);
  await command('Add Provider')();
  await choose('Where your models are served', 'Another server…')();
  await answer('Its base URL', `http://127.0.0.1:${await freePort()}/v1`)();
  await choose('Its API', 'OpenAI Chat Completions')();
  await answer('A name for this provider', 'mine')();
  await answer('Paste the API key', 'sk-mine-0123456789')();
  await agree('The check of mine failed', 'Try Again')();

  await answer('Its base URL', work.baseUrl)();
  await page.getByPlaceholder('Its API').press('Enter');
  await answer('A name for this provider')();
  await answer('Paste the API key')();

  await expect
    .poll(() => config().providers.mine)
    .toMatchObject({ base_url: work.baseUrl, api_key: '${secret:mine}' });
  await row(tree, 'mine').waitFor();

  // A long list of notifications draws only the rows that are in view.
  await ui.runCommand(page, 'Notifications: Clear All Notifications');
  editor.writeConfig(original);
  await ui.answerNotification(page, 'no longer uses the stored key mine', 'Forget Key');
  await agree('Delete the key mine?', 'Delete')();
  await page.locator('.part.statusbar').getByText('Deleted the key mine').waitFor();
});

test('in the file an unlisted id is marked and ids complete, and a chore keeps what is not saved yet', async () => {
  editor.writeConfig(original.replace('work/small', 'work/smal'));
  await command('Open Config')();
  await page.locator('.squiggly-warning').waitFor();
  await ui.runCommand(page, 'Go to Next Problem (Error, Warning, Info)');
  await page
    .locator('.marker-widget')
    .getByText('work does not list "smal". Did you mean "small"?')
    .waitFor();

  for (const key of ['Escape', 'End', 'Enter']) await page.keyboard.press(key);
  await page.keyboard.type('"work/Q');
  await page.keyboard.press('Control+Space');
  await page.locator('.suggest-widget.visible .focused', { hasText: 'work/Qwen3-Coder-480B' }).waitFor();
  for (const key of ['Enter', 'End', ',']) await page.keyboard.press(key);

  await inFourSteps(
    command('Move Model Up'),
    choose('Which agent', 'build'),
    choose('Which model', 'spare/local'),
    agree('Save the config first?', 'Save'),
  );
  await expectModels('build', ['work/large', 'work/smal', 'spare/local', 'work/Qwen3-Coder-480B']);

  // The open file's own undo takes a chore back too.
  await expect.poll(() => ui.activeEditor(page).innerText()).toMatch(/480B"(?!,)/);
  await ui.activeEditor(page).click();
  for (const key of ['Control+z', 'Control+s']) await page.keyboard.press(key);
  await expectModels('build', ['work/large', 'work/smal', 'work/Qwen3-Coder-480B', 'spare/local']);
});
