// What the tree and the activity page do only inside the editor. The rest is tested in a plain browser.
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { clientsOf, SECRETS_ENV } from '../../support/harness';
import { keepScreenshotOfFailure } from '../support/keep-screenshot';
import { launchEditor } from '../support/launch-editor';
import { startProvider } from '../support/scripted-provider';
import {
  activeEditor,
  activityPage,
  focusedRow,
  openTree,
  readClipboard,
  runCommand,
  statusText,
} from '../support/workbench';
import { clickAction, MARKUP, pickFromMenu, row, runsForeignScript, seriousFaults } from './page-checks';

let editor, page, tree, primary, backup;

beforeAll(async () => {
  [primary, backup] = [await startProvider('primary'), await startProvider('backup')];
  editor = await launchEditor({ env: SECRETS_ENV });
  editor.writeConfig({ server: { port: 0 } });
  page = await editor.openWindow();
});
afterEach(({ task }) => keepScreenshotOfFailure(task, page));
afterAll(async () => {
  await editor?.close();
  for (const provider of [primary, backup]) provider?.close();
});

test("with no agent, the welcome's buttons run the first steps", async () => {
  tree = await openTree(page);
  await tree.getByRole('button', { name: 'Add Provider' }).click();
  await page.locator('.quick-input-list .monaco-list-row', { hasText: 'Anthropic' }).first().waitFor();
  await page.keyboard.press('Escape');
  expect(await seriousFaults(tree)).toEqual([]);
  expect(await runsForeignScript(tree)).toBe(false);
});

test('the tree takes the focus, and Enter switches agents', async () => {
  editor.writeConfig({
    server: { port: 0 },
    providers: {
      primary: { base_url: primary.baseUrl, api_key: 'sk-primary' },
      backup: { base_url: backup.baseUrl, api_key: 'sk-backup' },
    },
    agents: { fast: { models: ['backup/small'] }, build: { models: [`primary/${MARKUP}`, 'backup/medium'] } },
    governance: { max_retries: 0, failure_threshold: 1, cooldown_seconds: 900 },
  });
  await row(tree, 'fast, active').waitFor();
  await runCommand(page, 'Turnout: Focus on Turnout View');
  await expect.poll(() => focusedRow(tree)).toBe('Agents');
  for (const key of ['ArrowDown', 'ArrowLeft', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect.poll(() => statusText(page)).toBe('Turnout: build');
});

test("a row's buttons and its context menu act on it", async () => {
  await clickAction(row(tree, 'backup/medium'), 'Pause');
  await row(tree, 'backup/medium, paused').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Resume' }).waitFor();
  expect(await page.getByRole('menu').getByRole('menuitem').allInnerTexts()).toEqual([
    'Test',
    'Resume',
    'Move Model Up',
    'Move Model Down',
    'Replace Model',
    'Open in Config',
    'Remove Model',
  ]);
  await pickFromMenu(page, 'Resume');
  await row(tree, 'backup/medium, not tried').waitFor();

  await clickAction(row(tree, 'backup/medium'), 'Test');
  await row(tree, 'backup/medium').locator('.test-note', { hasText: 'Test failed' }).waitFor();
  expect(backup.requests.at(-1).tools).toHaveLength(1);

  await clickAction(row(tree, 'build'), 'More Actions');
  await pickFromMenu(page, 'Open in Config');
  await expect.poll(() => activeEditor(page).innerText()).toContain('"build"');
});

test('the activity page follows requests, also through a restart of the proxy', async () => {
  async function askOnce() {
    await runCommand(page, 'Turnout: Copy Base URL');
    await expect.poll(() => readClipboard(page)).toMatch(/\/v1$/);
    const proxy = clientsOf((await readClipboard(page)).replace(/\/v1$/, ''));
    await page.evaluate(() => navigator.clipboard.writeText(''));
    await proxy.chat();
  }
  await runCommand(page, 'Turnout: Show Activity');
  const activity = activityPage(page);
  await activity.getByRole('heading', { name: 'Activity' }).waitFor();
  await askOnce();
  await activity.getByRole('button', { name: `build → primary/${MARKUP}` }).waitFor();

  await runCommand(page, 'Turnout: Restart Proxy');
  await expect.poll(() => editor.readLogs('Turnout.log').match(/Serving /g)).toHaveLength(2);
  primary.outage = MARKUP;
  await askOnce();
  await activity.getByRole('button', { name: /rescued/ }).click();
  expect(await activity.getByRole('list', { name: 'Attempts' }).innerText()).toContain(`HTTP 503: ${MARKUP}`);
  await row(tree, `primary/${MARKUP}, failing`).click();

  for (const [theme, media] of [
    ['vscode-dark', { colorScheme: 'dark' }],
    ['vscode-light', { colorScheme: 'light' }],
    ['vscode-high-contrast', { colorScheme: 'dark', forcedColors: 'active' }],
  ]) {
    await page.emulateMedia(media);
    for (const scope of [tree, activity]) {
      await scope.locator(`body.${theme}`).waitFor();
      expect(await scope.locator('body :is(img, b)').count()).toBe(0);
      expect(await seriousFaults(scope)).toEqual([]);
    }
  }
  expect(await runsForeignScript(activity)).toBe(false);
});
