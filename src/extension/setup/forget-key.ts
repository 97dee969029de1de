import * as vscode from 'vscode';
import { askFirst, showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';

async function pickKey({ connection: { status } }: Services, names: string[]): Promise<string | undefined> {
  const isUnused = (name: string): boolean =>
    status.kind === 'running' && !status.state.config.secret_names.includes(name);
  const items = names.map((name) => ({
    name,
    label: plainText(name),
    description: isUnused(name) ? 'not in this config' : undefined,
  }));
  const item = await vscode.window.showQuickPick(items, {
    title: 'Forget Key',
    placeHolder: 'The key to delete',
  });
  return item?.name;
}

/** The config is left as it is, so a provider that used the key becomes unavailable. */
export async function forgetKey(services: Services, given: string | undefined): Promise<void> {
  const { providerKeys } = services;
  const own = providerKeys.names();
  const names = [...new Set([...own, ...providerKeys.storage.sharedNames()])];
  if (names.length === 0) return showDone("The editor's secret storage holds no provider's key");
  const name = given ?? (await pickKey(services, names));
  if (name === undefined) return;

  const isOwn = own.includes(name);
  const detail = `${isOwn ? '' : 'Another host may use it. '}It can't be restored.`;
  if (!(await askFirst(`Delete the key ${name}?`, detail, 'Delete'))) return;
  await (isOwn ? providerKeys.remove(name) : providerKeys.storage.removeShared(name));
  showDone(`Deleted the key ${name}`);
}
