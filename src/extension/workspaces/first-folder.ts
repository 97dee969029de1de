import * as vscode from 'vscode';

/** The folder that terminals, and so assistants, start in. */
export function firstFolder(): vscode.WorkspaceFolder | undefined {
  return vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file');
}
