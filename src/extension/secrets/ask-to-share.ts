import * as vscode from 'vscode';
import { plainText } from '../plain-text';

const SHARE = 'Use It Here Too';

/** Not modal, since it may come while the editor starts. */
export async function askToShare(name: string, firstAddress: string, address: string): Promise<boolean> {
  const message =
    `Turnout: The stored key "${name}" is in use for ${firstAddress} on another host. ` +
    `Here it would go to ${address || 'something else'}, so it was not sent.`;
  const choice = await vscode.window.showWarningMessage(plainText(message), 'Set Key', SHARE);
  if (choice === 'Set Key') void vscode.commands.executeCommand('turnout.setKey');
  return choice === SHARE;
}
