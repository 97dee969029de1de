import * as vscode from 'vscode';
import { messageOf } from '../../base/thrown';
import { FIX_TITLES } from '../problem-fixes';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { type MessageFromPage, type MessageToPage, type PageAction, WELCOME_TITLES } from './page-messages';
import { type PageName, renderPage } from './render-page';

export interface PageContext {
  connection: ProxyConnection;
  extensionUri: vscode.Uri;
}

/** Loads a page into a webview and carries out its actions. */
export class Page implements vscode.Disposable {
  private readonly listener: vscode.Disposable;
  private readonly lifetime = new AbortController();

  /** The editor discards a hidden page and loads it again when shown, so `onReady` is called many times. */
  constructor(
    private readonly webview: vscode.Webview,
    name: PageName,
    private readonly context: PageContext,
    onReady: () => void,
  ) {
    const assets = vscode.Uri.joinPath(context.extensionUri, 'dist', 'webview');
    this.listener = webview.onDidReceiveMessage((message: MessageFromPage) => {
      if (message.type === 'ready') onReady();
      else void this.answer(message.id, message.action);
    });
    webview.options = { enableScripts: true, localResourceRoots: [assets] };
    webview.html = renderPage(webview, assets, name);
  }

  post(message: MessageToPage): void {
    if (!this.lifetime.signal.aborted) void this.webview.postMessage(message);
  }

  postStatus(): void {
    this.post({ type: 'status', status: this.context.connection.status, now: Date.now() });
  }

  dispose(): void {
    this.lifetime.abort();
    this.listener.dispose();
  }

  private async answer(id: string, action: PageAction): Promise<void> {
    try {
      this.post({ type: 'reply', id, result: await this.perform(action) });
    } catch (error) {
      this.post({ type: 'reply', id, error: messageOf(error) });
    }
  }

  private async perform(action: PageAction): Promise<unknown> {
    const { executeCommand } = vscode.commands;
    const { connection } = this.context;
    switch (action.type) {
      case 'switch':
        return executeCommand('turnout.switchAgent', action.agent);
      case 'openInConfig':
        return executeCommand('turnout.openConfig', action.path);
      case 'command': {
        // The page shows foreign text, so it is not trusted to name any command.
        const isOffered = Object.hasOwn({ ...FIX_TITLES, ...WELCOME_TITLES }, action.command);
        return isOffered ? executeCommand(action.command) : undefined;
      }
      case 'reset':
      case 'hold': {
        const admin = await connection.admin();
        for (const key of action.keys)
          await (action.type === 'reset' ? admin.resetBreakers(key) : admin.holdOpen(key));
        return undefined;
      }
      case 'test': {
        const admin = await connection.admin();
        const options = {
          target: action.target,
          workspace: connection.workspace.name,
          signal: this.lifetime.signal,
        };
        return (await admin.testAgent(action.agent, options))[0];
      }
    }
  }
}
