import * as vscode from 'vscode';
import type { Home } from '../../config/home';
import { connectedAssistants, watchConnectedAssistants } from '../assistants/connected';
import { followTotals } from './follow-topic';
import { Page, type PageContext } from './page';
import { MENU_ACTIONS, type RowMenuContext, TREE_ACTIONS } from './page-messages';

function followAssistants(home: Home, page: Page, signal: AbortSignal): void {
  const send = async (): Promise<void> => {
    // A record that can't be read is for Connect and Disconnect to explain.
    const connections = await connectedAssistants(home).catch(() => []);
    const assistants = connections.map(({ assistant, title, project, usesPlan }) => ({
      assistant,
      title,
      folder: project?.folder,
      usesPlan,
    }));
    page.post({ type: 'assistants', assistants });
  };
  signal.addEventListener(
    'abort',
    watchConnectedAssistants(home, () => void send()),
  );
  void send();
}

export function registerTreeView(context: PageContext): vscode.Disposable {
  const { connection, home } = context;
  let page: Page | undefined;
  let attachment: vscode.Disposable | undefined;
  let onResolved: (() => void) | undefined;
  const detach = (): void => attachment?.dispose();

  const registration = vscode.window.registerWebviewViewProvider('turnout.tree', {
    resolveWebviewView(view: vscode.WebviewView): void {
      detach();
      const shown: Page = new Page(view.webview, 'tree', context, (timeZone, whileLoaded) => {
        shown.postStatus();
        followTotals(connection, shown, { timeZone, periods: ['today'] }, whileLoaded);
        followAssistants(home, shown, whileLoaded);
      });
      page = shown;
      attachment = vscode.Disposable.from(
        shown,
        connection.subscribe(() => view.visible && shown.postStatus()),
        view.onDidChangeVisibility(() => (view.visible ? shown.postStatus() : shown.noteHidden())),
        view.onDidDispose(detach),
      );
      onResolved?.();
    },
  });

  // The page runs what a row's context menu picks, as it does for the row's buttons.
  const menuCommands = MENU_ACTIONS.map((action) =>
    vscode.commands.registerCommand(`turnout.row.${action}`, (row: RowMenuContext | undefined) => {
      if (row) page?.post({ type: 'menu', rowId: row.rowId, action });
    }),
  );
  const treeCommands = TREE_ACTIONS.map((type) =>
    vscode.commands.registerCommand(`turnout.tree.${type}`, async () => {
      const post = (): void => {
        onResolved = undefined;
        page?.postWhenLoaded({ type });
      };
      await vscode.commands.executeCommand('turnout.tree.focus');
      if (page) post();
      else onResolved = post;
    }),
  );
  return vscode.Disposable.from(registration, ...menuCommands, ...treeCommands, { dispose: detach });
}
