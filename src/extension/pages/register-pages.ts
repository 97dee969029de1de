import * as vscode from 'vscode';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { registerActivityPanel } from './activity-panel';
import { registerTreeView } from './tree-view';

export function registerPages(connection: ProxyConnection, extensionUri: vscode.Uri): vscode.Disposable {
  const context = { connection, extensionUri };
  return vscode.Disposable.from(registerTreeView(context), registerActivityPanel(context));
}
