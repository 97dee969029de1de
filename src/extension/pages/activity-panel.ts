import * as vscode from 'vscode';
import { followActivity, followTotals } from './follow-topic';
import { Page, type PageContext } from './page';

const VIEW_TYPE = 'turnout.activity';

export function registerActivityPanel(context: PageContext): vscode.Disposable {
  let current: { panel: vscode.WebviewPanel; page: Page } | undefined;

  const adopt = (panel: vscode.WebviewPanel): void => {
    current?.panel.dispose();
    const { page, attachment } = attach(panel, context);
    current = { panel, page };
    panel.onDidDispose(() => {
      attachment.dispose();
      current = undefined;
    });
  };
  const show = (requestId: unknown): void => {
    if (current) current.panel.reveal();
    else adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'Turnout Activity', vscode.ViewColumn.Active));
    if (typeof requestId === 'string') current?.page.postWhenLoaded({ type: 'showRequest', id: requestId });
  };

  return vscode.Disposable.from(
    vscode.commands.registerCommand('turnout.showActivity', show),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (panel) => adopt(panel),
    }),
  );
}

function attach(
  panel: vscode.WebviewPanel,
  context: PageContext,
): { page: Page; attachment: vscode.Disposable } {
  const { connection } = context;
  const page: Page = new Page(panel.webview, 'activity', context, (timeZone, whileLoaded) => {
    if (connection.status.kind !== 'running') page.postStatus();
    followActivity(connection, page, whileLoaded);
    followTotals(connection, page, { timeZone, periods: ['today', 'week', 'month'] }, whileLoaded);
  });
  const attachment = vscode.Disposable.from(
    page,
    panel.onDidChangeViewState(() => panel.visible || page.noteHidden()),
    connection.subscribe(({ kind }) => kind === 'running' || page.postStatus()),
  );
  return { page, attachment };
}
