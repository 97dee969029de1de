// What can be done from a row, by mouse and by keyboard. Each test goes on from where the one before left it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { keepScreenshotOfFailure } from '../support/keep-screenshot';
import { launchEditor } from '../support/launch-editor';
import { startProvider } from '../support/scripted-provider';
import {
  answerInput,
  clickButton,
  dialog,
  focusedRow,
  openTree,
  pickItem,
  runCommand,
} from '../support/workbench';
import { clickAction, pickFromMenu, row } from './page-checks';

/** Clear of the buttons that appear under the pointer. */
const ON_LABEL = { position: { x: 60, y: 10 } };

let editor, page, tree, work;

beforeAll(async () => {
  work = await startProvider('work');
  editor = await launchEditor();
  editor.writeConfig({
    providers: { work: { base_url: work.baseUrl, api_key: 'sk-work', models: ['a', 'b', 'c', 'd'] } },
    agents: { build: { models: ['work/a', 'work/b', 'work/c'] }, fast: { models: ['work/d'] } },
  });
  page = await editor.openWindow();
  tree = await openTree(page);
  await row(tree, 'build').waitFor();
});
afterEach(({ task }) => keepScreenshotOfFailure(task, page));
afterAll(async () => {
  await editor?.close();
  work?.close();
});

const savedAgents = () => JSON.parse(readFileSync(editor.configPath, 'utf8')).agents;

async function expectModels(...models) {
  const names = models.map((model) => `work/${model}`);
  await expect.poll(() => tree.locator('.row.target .label').allTextContents()).toEqual(names);
  expect(savedAgents().build.models).toEqual(names);
}

async function drag(from, to, { cancel = false } = {}) {
  await row(tree, from).hover(ON_LABEL);
  await page.mouse.down();
  const { x, y, height } = await row(tree, to).boundingBox();
  await page.mouse.move(x + 60, y + height - 2, { steps: 4 });
  await row(tree, to).and(tree.locator('[data-drop="after"]')).waitFor();
  if (cancel) await page.keyboard.press('Escape');
  await page.mouse.up();
}

test('a model is dragged to its place, unless Escape is pressed', async () => {
  await drag('work/b', 'work/c', { cancel: true });
  await drag('work/a', 'work/c');
  await expectModels('b', 'c', 'a');
});

test('Alt and an arrow move a model, which keeps the focus, and Ctrl+Z undoes it', async () => {
  await row(tree, 'work/a').click(ON_LABEL);
  await page.keyboard.press('Alt+ArrowUp');
  await expectModels('b', 'a', 'c');
  await page.keyboard.press('Alt+ArrowUp');
  await expectModels('a', 'b', 'c');
  expect(await focusedRow(tree)).toBe('work/a');
  await page.keyboard.press('Control+z');
  await expectModels('b', 'a', 'c');
});

test.each(['Shift+F10', 'ContextMenu'])("%s opens the focused row's own menu", async (key) => {
  await row(tree, 'work/c').click(ON_LABEL);
  await page.keyboard.press(key);
  await page.getByRole('menuitem', { name: 'Remove Model' }).waitFor();
  expect(await page.getByRole('menuitem', { name: 'Paste' }).count()).toBe(0);
  await page.keyboard.press('Escape');
});

test("a row's menu gives the command its subject", async () => {
  await row(tree, 'work/c').click({ button: 'right' });
  await pickFromMenu(page, 'Move Model Up');
  await expectModels('b', 'c', 'a');
});

test("Delete removes a model, and the agent's button adds one", async () => {
  await row(tree, 'work/c').click(ON_LABEL);
  await page.keyboard.press('Delete');
  await expectModels('b', 'a');
  await clickAction(row(tree, 'build'), 'Add Model');
  await page.locator('.quick-input-list .label-name', { hasText: /\bd\s*$/ }).click();
  await expectModels('b', 'a', 'd');
});

test('F2 renames an agent', async () => {
  await row(tree, 'fast').click(ON_LABEL);
  await page.keyboard.press('F2');
  await answerInput(page, 'Its new name', 'quick');
  await row(tree, 'quick').waitFor();
  expect(Object.keys(savedAgents())).toEqual(['build', 'quick']);
});

test("the view's title finds and collapses", async () => {
  const labels = () => tree.locator('.row:not(.section) .label').allTextContents();
  await clickButton(page.locator('.part.sidebar'), 'Collapse All');
  await expect.poll(() => tree.locator('.row.target').count()).toBe(0);
  await runCommand(page, 'Turnout: Find in Tree');
  await tree.locator('.find:focus').waitFor();
  await page.keyboard.type('work/b');
  await expect.poll(labels).toEqual(['build', 'work/b']);
  await page.keyboard.press('Escape');
  await expect.poll(labels).toContain('quick');
});

test('an assistant is connected and disconnected from its section', async () => {
  const settings = join(editor.root, '.config/opencode/opencode.json');
  await row(tree, 'Connect an assistant').click();
  await pickItem(page, 'opencode');
  await clickButton(dialog(page, 'Connect opencode?'), 'Connect');
  await row(tree, 'opencode, connected').waitFor();
  expect(existsSync(settings)).toBe(true);

  await clickAction(row(tree, 'opencode'), 'Disconnect Assistant');
  await clickButton(dialog(page, 'Disconnect opencode?'), 'Disconnect');
  await row(tree, 'Connect an assistant').waitFor();
  expect(existsSync(settings)).toBe(false);
});

test("the extension's own page has no picture or link that needs the repository", async () => {
  await runCommand(page, 'Extensions: Show Installed Extensions');
  await page.locator('.extension-list-item', { hasText: 'Turnout' }).first().click();
  const body = page
    .frameLocator('iframe.webview.ready:not([src*="extensionId=turnout"])')
    .frameLocator('iframe#active-frame')
    .locator('body');
  await body.getByRole('heading', { name: 'Get started' }).waitFor();
  expect(await body.locator('img, a[href]:not([href^="#"])').count()).toBe(0);
  expect(await body.innerText()).not.toContain('npm');
});
