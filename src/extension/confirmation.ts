import * as vscode from 'vscode';
import { plainText } from './plain-text';

const CONFIRMATION_MS = 4000;

/** Success is not worth a notification. */
export function showDone(message: string): void {
  vscode.window.setStatusBarMessage(plainText(message), CONFIRMATION_MS);
}

/** A question that must be answered before going on. */
export async function askFirst(question: string, detail: string, action: string): Promise<boolean> {
  const options = { modal: true, detail: plainText(detail) };
  return (await vscode.window.showWarningMessage(plainText(question), options, action)) === action;
}

/** Says what was done, with the next step as a button. Returns at once. */
export function offerNextStep(message: string, title: string, command: string, ...args: unknown[]): void {
  void vscode.window
    .showInformationMessage(plainText(message), title)
    .then((chosen) => chosen && vscode.commands.executeCommand(command, ...args));
}
