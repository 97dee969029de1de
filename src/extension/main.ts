import * as vscode from 'vscode';
import type { Log } from '../base/log';
import { locateHome } from '../config/home';
import { registerCommands } from './commands/register-commands';
import { createApi, type TurnoutApi } from './extension-api';
import { notifyWhenStopped } from './notifications';
import { type HttpSettings, withOutboundProxy } from './proxy/outbound-proxy';
import { ProxyConnection } from './proxy/proxy-connection';
import { createStatusItem } from './status-bar/status-item';
import { registerTreeView } from './tree/tree-view';

let shutDown: (() => Promise<void>) | undefined;

/** Returns without waiting for the proxy, so that the editor's start is not held up. */
export function activate(context: vscode.ExtensionContext): TurnoutApi {
  const home = locateHome(process.env);
  const output = vscode.window.createOutputChannel('Turnout', { log: true });
  const log: Log = (level, message) => output[level](message);
  const connection = new ProxyConnection(() => ({
    workerPath: context.asAbsolutePath('dist/worker.js'),
    home,
    env: withOutboundProxy(process.env, readHttpSettings()),
    log,
  }));

  const ui = vscode.Disposable.from(
    registerCommands({
      connection,
      home,
      output,
      schemaPath: context.asAbsolutePath('dist/config.schema.json'),
    }),
    createStatusItem(connection),
    registerTreeView(connection, context.extensionUri),
    notifyWhenStopped(connection),
  );
  // Not left to `context.subscriptions`, which would close the log while the proxy still writes to it.
  shutDown = async () => {
    ui.dispose();
    await connection.stop();
    output.dispose();
  };

  connection.start();
  return createApi(connection);
}

/** The last chance to save: a worker's own exit handlers never run when the window closes. */
export async function deactivate(): Promise<void> {
  await shutDown?.();
  shutDown = undefined;
}

/** The user's own values only: a folder's settings must not be able to redirect requests. */
function readHttpSettings(): HttpSettings {
  const http = vscode.workspace.getConfiguration('http');
  return {
    proxy: http.inspect<string>('proxy')?.globalValue,
    noProxy: http.inspect<string[]>('noProxy')?.globalValue,
    proxySupport: http.inspect<string>('proxySupport')?.globalValue,
  };
}
