import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import { FIX_TITLES } from '../problem-fixes';
import type { ProxyConnection } from '../proxy/proxy-connection';
import type { MessageFromPage, MessageToPage } from './tree-messages';

export function registerTreeView(connection: ProxyConnection, extensionUri: vscode.Uri): vscode.Disposable {
  const assets = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
  let attachment: vscode.Disposable | undefined;
  const detach = (): void => attachment?.dispose();

  const registration = vscode.window.registerWebviewViewProvider('turnout.tree', {
    resolveWebviewView(view: vscode.WebviewView): void {
      detach();
      view.webview.options = { enableScripts: true, localResourceRoots: [assets] };
      attachment = vscode.Disposable.from(attach(view, connection), view.onDidDispose(detach));
      view.webview.html = renderPage(view.webview, assets);
    },
  });
  return vscode.Disposable.from(registration, { dispose: detach });
}

function attach(view: vscode.WebviewView, connection: ProxyConnection): vscode.Disposable {
  // A hidden view has no page. It loads again when shown, and says `ready`.
  const sendStatus = (): void => {
    if (!view.visible) return;
    const message: MessageToPage = { type: 'status', status: connection.status, now: Date.now() };
    void view.webview.postMessage(message);
  };

  const receive = (message: MessageFromPage): void => {
    switch (message.type) {
      case 'ready':
        sendStatus();
        break;
      case 'switchAgent':
        void vscode.commands.executeCommand('turnout.switchAgent', message.name);
        break;
      case 'fix':
        // The page shows foreign text, so it is not trusted to name any command.
        if (Object.hasOwn(FIX_TITLES, message.command)) void vscode.commands.executeCommand(message.command);
        break;
    }
  };

  return vscode.Disposable.from(
    connection.subscribe(sendStatus),
    view.onDidChangeVisibility(sendStatus),
    view.webview.onDidReceiveMessage(receive),
  );
}

function renderPage(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString('base64');
  const asset = (name: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(assets, name));
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
  ].join('; ');

  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Turnout</title>
    <link rel="stylesheet" href="${asset('styles.css')}">
  </head>
  <body>
    <script nonce="${nonce}" src="${asset('main.js')}"></script>
  </body>
</html>`;
}
