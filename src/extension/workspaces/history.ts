// A workspace's versions as diffs, and going back to one.
import * as vscode from 'vscode';
import type { AdminClient } from '../../admin-client/admin-client';
import { askFirst, showDone } from '../confirmation';
import { plainText } from '../plain-text';
import type { Services } from '../services';

interface VersionItem extends vscode.QuickPickItem {
  version: number;
}

interface History {
  admin: AdminClient;
  name: string;
  /** Newest first. */
  items: VersionItem[];
}

async function loadHistory({ connection }: Services): Promise<History> {
  const admin = await connection.admin();
  const { name } = (await connection.state()).workspace;
  const items = (await admin.workspaces.versions(name)).map(
    ({ version, operation, author, created_at }, index) => ({
      version,
      label: `Version ${version}`,
      description: plainText(
        `${index === 0 ? 'current · ' : ''}${author} · ${new Date(created_at).toLocaleString()}`,
      ),
      detail: plainText(operation),
    }),
  );
  return { admin, name, items };
}

async function textOf({ admin, name }: History, item: VersionItem | undefined): Promise<string> {
  if (!item) return '';
  const { active_agent, agents } = await admin.workspaces.version(name, item.version);
  return `${JSON.stringify({ active_agent, agents }, null, 2)}\n`;
}

async function compare(
  { previews }: Services,
  history: History,
  from: VersionItem | undefined,
  to: VersionItem,
): Promise<vscode.Disposable> {
  const [before, after] = await Promise.all([textOf(history, from), textOf(history, to)]);
  const title = `${history.name}: ${from ? `version ${from.version} ↔ ` : ''}version ${to.version}`;
  return previews.showDiff({ title, fileName: 'workspace.json', before, after });
}

export async function showHistory(services: Services): Promise<void> {
  const history = await loadHistory(services);
  const { name, items } = history;
  const item = await vscode.window.showQuickPick(items, {
    title: plainText(`History of the Workspace "${name}"`),
    placeHolder: 'Pick a version to see what it changed',
    matchOnDetail: true,
  });
  if (item) await compare(services, history, items[items.indexOf(item) + 1], item);
}

export async function rollBack(services: Services): Promise<void> {
  const history = await loadHistory(services);
  const { name } = history;
  const [current, ...earlier] = history.items;
  if (earlier.length === 0) return showDone(`The workspace ${name} has no earlier version`);
  const item = await vscode.window.showQuickPick(earlier, {
    title: plainText(`Roll Back the Workspace "${name}"`),
    placeHolder: 'Pick the version to restore',
    matchOnDetail: true,
  });
  if (!item) return;

  const diff = await compare(services, history, current, item);
  const detail = 'It is restored as a new version, so the history keeps everything.';
  const agreed = await askFirst(`Roll "${name}" back to version ${item.version}?`, detail, 'Roll Back');
  diff.dispose();
  if (!agreed) return;
  await (await services.connection.admin()).workspaces.rollback(name, item.version);
  showDone(`Restored version ${item.version}`);
}
