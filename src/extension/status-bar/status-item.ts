import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import { type Cancel, SECOND, systemClock } from '../../base/clock';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { type StatusSummary, summarizeStatus } from './summarize-status';

// Left of passing status messages, which would otherwise push the item about.
const PRIORITY = 1;

export function createStatusItem(connection: ProxyConnection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left, PRIORITY);
  item.name = 'Turnout';

  let shown: StatusSummary | undefined;
  let countdown: Cancel | undefined;
  const update = (): void => {
    const { status } = connection;
    countdown?.();
    // A lease's time left is the one thing here that changes with no word from the proxy.
    if (status.kind === 'running' && status.state.workspace.lock)
      countdown = systemClock.after(SECOND, update);
    const summary = summarizeStatus(status, Date.now());
    // Most changes are new latencies, which the item does not show.
    if (isDeepStrictEqual(summary, shown)) return;
    shown = summary;
    item.text = `$(${summary.icon}) ${summary.label}`;
    item.tooltip = summary.tooltip;
    item.command = summary.command;
    item.backgroundColor = summary.isFailing
      ? new vscode.ThemeColor('statusBarItem.errorBackground')
      : undefined;
    item.accessibilityInformation = { label: summary.label, role: 'button' };
  };
  item.show();
  return vscode.Disposable.from(connection.subscribe(update), { dispose: () => countdown?.() }, item);
}
