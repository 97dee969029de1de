import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { shortText } from '../plain-text';
import type { Services } from '../services';
import { type Alert, alertsFor, type Fix, pickNews } from './alerts';

const SETTING = 'turnout.notifications';
const SHOWN_KEY = 'shownAlerts';
const MAX_MESSAGE = 300;
const MUTE: Fix = { title: "Don't Show Again", command: '' };

/** Only the window in front notifies, and all share what was shown, so that each cause is told once. */
export function notifyAlerts({ connection, context }: Services): vscode.Disposable {
  const check = (): void => {
    const { status } = connection;
    if (status.kind !== 'running' || !vscode.window.state.focused) return;
    const earlier = context.globalState.get<string[]>(SHOWN_KEY, []);
    const { alerts, shownIds } = pickNews(alertsFor(status.state, status.role), earlier);
    if (!isDeepStrictEqual(shownIds, earlier)) void context.globalState.update(SHOWN_KEY, shownIds);
    if (alerts.length > 0 && vscode.workspace.getConfiguration().get(SETTING)) {
      for (const alert of alerts) void show(alert);
    }
  };
  return vscode.Disposable.from(connection.subscribe(check), vscode.window.onDidChangeWindowState(check));
}

async function show({ message, fixes }: Alert): Promise<void> {
  const text = `Turnout: ${shortText(message, MAX_MESSAGE)}`;
  const fix = await vscode.window.showWarningMessage(text, ...fixes, MUTE);
  if (fix === MUTE) await vscode.workspace.getConfiguration().update(SETTING, false, true);
  else if (fix) await vscode.commands.executeCommand(fix.command, fix.argument);
}
