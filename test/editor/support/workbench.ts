// What a user does and sees in a window. The editor's own selectors are kept here.
const EXTENSION_ID = 'turnout.turnout-llm';

function exactly(text) {
  return new RegExp(`^\\s*${text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}\\s*$`);
}

/** Clicks the row of the open quick pick that has this label. */
export async function pickItem(page, label) {
  const labels = page.locator('.quick-input-list .monaco-list-row .label-name');
  await labels
    .filter({ hasText: exactly(label) })
    .first()
    .click();
}

/** Runs a palette command by its full title. */
export async function runCommand(page, title) {
  // A focused webview may swallow the key.
  await page.locator('.part.statusbar').focus();
  await page.keyboard.press('F1');
  await page.locator('.quick-input-widget .quick-input-box input').fill(`>${title}`);
  await pickItem(page, title);
}

export function statusItem(page) {
  return page.locator(`.statusbar-item[id="${EXTENSION_ID}.status"]`);
}

export async function statusText(page) {
  return (await statusItem(page).innerText()).trim();
}

export async function statusTooltip(page) {
  await page.mouse.move(600, 300);
  await statusItem(page).hover();
  return page.locator('.workbench-hover .hover-contents', { hasText: 'Click:' }).innerText();
}

export function notification(page, text) {
  return page.locator('.notification-toast .notification-list-item').filter({ hasText: text });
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
    .frameLocator(`iframe.webview.ready[src*="extensionId=${EXTENSION_ID}"]`)
    .frameLocator('iframe#active-frame');
}

/** The visible rows as a screen reader hears them. */
export function rowLabels(tree) {
  return tree.getByRole('treeitem').evaluateAll((rows) => rows.map((row) => row.ariaLabel));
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
