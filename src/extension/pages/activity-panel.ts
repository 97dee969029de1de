import * as vscode from 'vscode';
import { SECOND, sleep, systemClock } from '../../base/clock';
import type { Frame } from '../../protocols/framing';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { Page, type PageContext } from './page';

const VIEW_TYPE = 'turnout.activity';

export function registerActivityPanel(context: PageContext): vscode.Disposable {
  let current: vscode.WebviewPanel | undefined;

  const adopt = (panel: vscode.WebviewPanel): void => {
    current?.dispose();
    current = panel;
    const attachment = attach(panel, context);
    panel.onDidDispose(() => {
      attachment.dispose();
      current = undefined;
    });
  };
  const show = (): void => {
    if (current) current.reveal();
    else adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'Turnout Activity', vscode.ViewColumn.Active));
  };

  return vscode.Disposable.from(
    vscode.commands.registerCommand('turnout.showActivity', show),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (panel) => adopt(panel),
    }),
  );
}

/** The proxy is asked for its activity only while the page is in sight. */
function attach(panel: vscode.WebviewPanel, context: PageContext): vscode.Disposable {
  const { connection } = context;
  let following = new AbortController();
  const stop = (): void => following.abort();
  const page: Page = new Page(panel.webview, 'activity', context, () => {
    stop();
    following = new AbortController();
    void follow(connection, page, following.signal);
  });

  return vscode.Disposable.from(
    page,
    { dispose: stop },
    panel.onDidChangeViewState(() => panel.visible || stop()),
    connection.subscribe(({ kind }) => kind === 'running' || page.postStatus()),
  );
}

async function follow(connection: ProxyConnection, page: Page, signal: AbortSignal): Promise<void> {
  const forward = ({ event, data = '' }: Frame): void => {
    if (event === 'activity') page.post({ type: 'activity', update: JSON.parse(data) });
  };
  while (!signal.aborted) {
    if (connection.status.kind === 'running') {
      const admin = await connection.admin();
      const stream = admin.stream('GET', '/admin/events?topics=activity', undefined, forward, signal);
      // The connection's own stream meets the same trouble, and its status tells the page.
      await stream.catch(() => undefined);
    } else {
      page.postStatus();
    }
    await sleep(systemClock, SECOND, signal);
  }
}
