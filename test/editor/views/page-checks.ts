import axe from 'axe-core';
import { escapePattern } from '../support/workbench';

export const MARKUP = '<img src=x onerror="document.title=1"><b>bold</b>';

/** What axe rates serious or critical in the document that holds this locator. */
export async function seriousFaults(scope) {
  // Evaluated by the debugger, since the page's policy lets no foreign script in.
  await scope.locator('body').evaluate(new Function(`if (!window.axe) { ${axe.source} }`));
  const { violations } = await scope.locator('body').evaluate(() => window.axe.run(document));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}: ${failureSummary}`));
}

/** Whether a script that is put into the page runs. */
export function runsForeignScript(scope) {
  return scope.locator('body').evaluate((body) => {
    const script = document.createElement('script');
    script.textContent = 'document.body.dataset.ran = "yes"';
    body.append(script);
    return body.dataset.ran === 'yes';
  });
}

/** The first row whose name starts like this. */
export function row(scope, start) {
  const pattern = new RegExp(`^\\s*${escapePattern(start)}`);
  return scope.getByRole('treeitem').filter({ hasText: pattern }).first();
}

export async function clickAction(treeRow, title) {
  await treeRow.hover();
  await treeRow.getByRole('button', { name: title, exact: true }).click();
}

/** A menu ignores the mouse for its first moments, but not the keyboard. */
export async function pickFromMenu(page, title) {
  await page.getByRole('menuitem', { name: title, exact: true }).hover();
  await page.keyboard.press('Enter');
}
