// What a user does and sees in a window. The editor's own selectors are kept here.
import { expect, vi } from 'vitest';

const EXTENSION_ID = 'turnout.turnout-llm';

export function escapePattern(text) {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}

function exactly(text) {
  return new RegExp(`^\\s*${escapePattern(text)}\\s*$`);
}

/** Clicks the row of the open quick pick that has this label. */
export async function pickItem(page, label) {
  const labels = page.locator('.quick-input-list .monaco-list-row .label-name');
  await labels
    .filter({ hasText: exactly(label) })
    .first()
    .click();
}

function quickInput(page) {
  return page.locator('.quick-input-widget .quick-input-box input');
}

function listAsking(page, placeholder) {
  return quickInput(page).and(page.getByPlaceholder(placeholder));
}

/** Waits for the list that asks this, narrows it to the label and clicks that row. */
export async function choose(page, placeholder, label) {
  await listAsking(page, placeholder).fill(label);
  await pickItem(page, label);
}

/** Waits for the list that asks this, then moves the focus out of it. */
export async function lookAwayFrom(page, placeholder) {
  await listAsking(page, placeholder).waitFor();
  await page.locator('.part.statusbar').focus();
}

/** Answers the input box whose prompt holds this text. With no answer, it takes the suggested one. */
export async function answerInput(page, prompt, answer) {
  const message = page.locator('.quick-input-message', { hasText: prompt });
  await message.waitFor();
  if (answer !== undefined) await quickInput(page).fill(answer);
  await quickInput(page).press('Enter');
  // The extension validates the answer first, and opening the palette meanwhile would cancel it.
  await message.waitFor({ state: 'hidden' });
}

export function dialog(page, text) {
  return page.locator('.monaco-dialog-box').filter({ hasText: text });
}

export function clickButton(scope, name) {
  return scope.getByRole('button', { name, exact: true }).click();
}

/** The two sides of the open diff. */
export async function diffSides(page) {
  const side = async (name) => {
    const lines = page.locator(`.monaco-diff-editor .editor.${name} .view-lines:not(.line-delete)`);
    return (await lines.first().innerText()).replaceAll('\u00a0', ' ');
  };
  return { before: await side('original'), after: await side('modified') };
}

function hasLeftPalette(page, typed) {
  const hasLeft = (text) => {
    const input = document.querySelector<HTMLInputElement>('.quick-input-widget .quick-input-box input');
    return !input?.checkVisibility() || input.value !== text;
  };
  return page.waitForFunction(hasLeft, typed, { timeout: 5000, polling: 50 }).then(
    () => true,
    () => false,
  );
}

/** Runs a palette command by its full title. */
export async function runCommand(page, title) {
  // A focused webview may swallow the key.
  await page.locator('.part.statusbar').focus();
  await page.keyboard.press('F1');
  await quickInput(page).fill(`>${title}`);
  // The list is drawn again when "similar commands" arrive, and a click at that moment is lost.
  for (let clicks = 0; clicks < 3; clicks++) {
    await pickItem(page, title);
    if (await hasLeftPalette(page, `>${title}`)) return;
  }
  throw new Error(`The palette did not run "${title}".`);
}

export function statusItem(page) {
  return page.locator(`.statusbar-item[id="${EXTENSION_ID}.status"]`);
}

export async function statusText(page) {
  return (await statusItem(page).innerText()).trim();
}

export function expectStatus(page, text) {
  return vi.waitFor(async () => expect(await statusText(page)).toBe(text), {
    timeout: 90_000,
    interval: 100,
  });
}

export async function statusTooltip(page) {
  await page.mouse.move(600, 300);
  await statusItem(page).hover();
  return page.locator('.workbench-hover .hover-contents', { hasText: 'Click:' }).innerText();
}

export function notification(page, text) {
  return page.locator('.notification-list-item').filter({ hasText: text });
}

/** A toast hides after some seconds, and on a busy machine that can be before a test gets to it. */
export async function showNotifications(page) {
  await runCommand(page, 'Notifications: Show Notifications');
  return page.locator('.notifications-center.visible');
}

/** Clicks a button of the notification that holds this text, once there is one. */
export async function answerNotification(page, text, button) {
  // The list closes by itself when its last entry, such as a progress message, goes.
  const find = async () => {
    const item = notification(await showNotifications(page), text);
    await item.waitFor({ timeout: 10_000 });
    return item;
  };
  await clickButton(await vi.waitFor(find, { timeout: 90_000 }), button);
}

export function activeEditor(page) {
  return page.locator('.editor-instance .monaco-editor .view-lines');
}

export function readClipboard(page) {
  return page.evaluate(() => navigator.clipboard.readText());
}

/** Shows Turnout's view, and returns the document inside it. */
export async function openTree(page) {
  const tab = page.locator('.activitybar').getByRole('tab', { name: 'Turnout' });
  // A click on the open one would close it.
  if ((await tab.getAttribute('aria-selected')) !== 'true') await tab.click();
  return page
    .frameLocator(`iframe.webview.ready[src*="extensionId=${EXTENSION_ID}"][src*="purpose=webviewView"]`)
    .frameLocator('iframe#active-frame');
}

export function activityFrame(page) {
  return page.locator(
    `iframe.webview.ready[src*="extensionId=${EXTENSION_ID}"]:not([src*="purpose=webviewView"])`,
  );
}

/** The document inside the activity page, once that is open. */
export function activityPage(page) {
  return activityFrame(page).contentFrame().frameLocator('iframe#active-frame');
}

/** The visible rows as a screen reader hears them. */
export function rowLabels(tree) {
  return tree.getByRole('treeitem').locator('.spoken').allTextContents();
}

/** The label of the row that has the keyboard's focus, if one has. */
export function focusedRow(tree) {
  return tree.locator('body').evaluate(() => {
    const id = document.hasFocus() && document.activeElement?.getAttribute('aria-activedescendant');
    return id ? document.getElementById(id)?.querySelector('.label')?.textContent : undefined;
  });
}

/** What completion offers after the brace on the open file's first line. Empty until its language server is up. */
export async function topLevelSuggestions(page) {
  await activeEditor(page).click();
  for (const key of ['Escape', 'Control+Home', 'End', 'Control+Space']) await page.keyboard.press(key);
  const suggestions = page.locator('.suggest-widget.visible');
  await suggestions.waitFor({ timeout: 3000 }).catch(() => undefined);
  return (await suggestions.allInnerTexts()).join('\n');
}
