import * as vscode from 'vscode';
import { Page, type PageContext } from './page';
import { ROW_ACTION_NAMES, type RowMenuContext } from './page-messages';

export function registerTreeView(context: PageContext): vscode.Disposable {
  let page: Page | undefined;
  let attachment: vscode.Disposable | undefined;
  const detach = (): void => attachment?.dispose();

  const registration = vscode.window.registerWebviewViewProvider('turnout.tree', {
    resolveWebviewView(view: vscode.WebviewView): void {
      detach();
      const sendStatus = (): void => {
        if (view.visible) page?.postStatus();
      };
      page = new Page(view.webview, 'tree', context, sendStatus);
      attachment = vscode.Disposable.from(
        page,
        context.connection.subscribe(sendStatus),
        view.onDidChangeVisibility(sendStatus),
        view.onDidDispose(detach),
      );
    },
  });

  // The page runs what a row's context menu picks, as it does for the row's buttons.
  const menuCommands = ROW_ACTION_NAMES.map((action) =>
    vscode.commands.registerCommand(`turnout.row.${action}`, (row: RowMenuContext | undefined) => {
      if (row) page?.post({ type: 'menu', rowId: row.rowId, action });
    }),
  );
  return vscode.Disposable.from(registration, ...menuCommands, { dispose: detach });
}
