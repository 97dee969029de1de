import * as vscode from 'vscode';
import { askFirst, showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';

/** The config is left as it is, so a provider that used the key becomes unavailable. */
export async function forgetKey({ providerKeys }: Services): Promise<void> {
  const { storage } = providerKeys;
  const own = providerKeys.names();
  const shared = storage.sharedNames().filter((name) => !own.includes(name));
  const items = [...own, ...shared].map((name) => ({
    name,
    label: plainText(name),
    description: own.includes(name) ? undefined : 'not in use on this host',
  }));
  if (items.length === 0) return showDone("The editor's secret storage holds no provider's key");
  const item = await vscode.window.showQuickPick(items, {
    title: 'Forget Key',
    placeHolder: 'The key to delete',
  });
  if (!item || !(await askFirst(`Delete the key ${item.name}?`, "It can't be restored.", 'Delete'))) return;
  await (own.includes(item.name) ? providerKeys.remove(item.name) : storage.removeShared(item.name));
  showDone(`Deleted the key ${item.name}`);
}
