import * as vscode from 'vscode';
import type { Services } from '../services';
import { registerActivityPanel } from './activity-panel';
import { registerTreeView } from './tree-view';

export function registerPages({ connection, home, context: { extensionUri } }: Services): vscode.Disposable {
  const context = { connection, home, extensionUri };
  return vscode.Disposable.from(registerTreeView(context), registerActivityPanel(context));
}
