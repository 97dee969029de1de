import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

export type PageName = 'tree' | 'activity';

export function renderPage(webview: vscode.Webview, assets: vscode.Uri, name: PageName): string {
  const nonce = randomBytes(16).toString('base64');
  const asset = (file: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(assets, file));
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
    <link rel="stylesheet" href="${asset(`${name}.css`)}">
  </head>
  <body>
    <script nonce="${nonce}" src="${asset(`${name}.js`)}"></script>
  </body>
</html>`;
}
