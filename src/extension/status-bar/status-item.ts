import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { type StatusSummary, summarizeStatus } from './summarize-status';

// Left of passing status messages, which would otherwise push the item about.
const PRIORITY = 1;

export function createStatusItem(connection: ProxyConnection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left, PRIORITY);
  item.name = 'Turnout';

  let shown: StatusSummary | undefined;
  const subscription = connection.subscribe((status) => {
    const summary = summarizeStatus(status);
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
  });
  item.show();
  return vscode.Disposable.from(subscription, item);
}
