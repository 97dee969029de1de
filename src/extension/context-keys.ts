import * as vscode from 'vscode';
import type { ProxyConnection } from './proxy/proxy-connection';

/** Keeps up the keys that the manifest's menus and walkthrough test. */
export function publishContextKeys(connection: ProxyConnection): vscode.Disposable {
  const published = new Map<string, boolean>();
  return connection.subscribe((status) => {
    if (status.kind !== 'running') return;
    const { config, providers, agents, workspace } = status.state;
    const keys = {
      'turnout.hasProvider': !config.demo && providers.length > 0,
      'turnout.hasAgent': !config.demo && !config.implied_agent && agents.length > 0,
      'turnout.hasFolderAgent': connection.workspace.name !== undefined,
      'turnout.isLocked': workspace.lock !== undefined,
    };
    for (const [key, value] of Object.entries(keys)) {
      if (published.get(key) !== value) void vscode.commands.executeCommand('setContext', key, value);
      published.set(key, value);
    }
  });
}
