import { hostname } from 'node:os';
import * as vscode from 'vscode';
import { plainText } from '../plain-text';
import { FIX_TITLES } from '../problem-fixes';
import type { Services } from '../services';

const TOLD_KEY = 'toldOfRemoteConfig';
const FIXES = ['turnout.addProvider', 'turnout.openConfig'] as const;

async function tell(message: string): Promise<void> {
  const buttons = FIXES.map((command) => ({ title: FIX_TITLES[command], command }));
  const chosen = await vscode.window.showInformationMessage(`Turnout: ${plainText(message)}`, ...buttons);
  if (chosen) await vscode.commands.executeCommand(chosen.command);
}

/** Someone who has set Turnout up on their own computer expects its agents in a remote window too. */
export function explainRemoteDemo({ connection, context, output }: Services): vscode.Disposable {
  const isRemote =
    context.extension.extensionKind === vscode.ExtensionKind.Workspace && vscode.env.remoteName;
  let isExplained = !isRemote;
  return connection.subscribe((status) => {
    if (isExplained || status.kind !== 'running' || status.role === 'gateway') return;
    const { demo, path } = status.state.config;
    isExplained = true;
    if (!demo) return;

    const message = `This is a remote window, so Turnout runs on ${hostname()} with that machine's own config, and shows the demo until it has a provider. Add one, or copy your config to ${path}.`;
    output.info(message);
    const told = context.globalState.get<string[]>(TOLD_KEY, []);
    const place = `${hostname()} ${path}`;
    // An editor in a browser has no local config to miss.
    if (vscode.env.uiKind === vscode.UIKind.Web || told.includes(place)) return;
    void context.globalState.update(TOLD_KEY, [...told, place]);
    void tell(message);
  });
}
