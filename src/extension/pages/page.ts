import * as vscode from 'vscode';
import { messageOf } from '../../base/thrown';
import type { Home } from '../../config/home';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { type MessageFromPage, type MessageToPage, PAGE_COMMANDS, type PageAction } from './page-messages';
import { type PageName, renderPage } from './render-page';

export interface PageContext {
  connection: ProxyConnection;
  home: Home;
  extensionUri: vscode.Uri;
}

/** Loads a page into a webview and carries out its actions. */
export class Page implements vscode.Disposable {
  private readonly listener: vscode.Disposable;
  private readonly lifetime = new AbortController();
  /** Absent while the page is hidden or loading. */
  private load?: AbortController;
  private readonly waiting: MessageToPage[] = [];

  /** The editor discards a hidden page and loads it again when shown, so `onReady` is called many times. */
  constructor(
    private readonly webview: vscode.Webview,
    name: PageName,
    private readonly context: PageContext,
    onReady: (timeZone: string, whileLoaded: AbortSignal) => void,
  ) {
    const assets = vscode.Uri.joinPath(context.extensionUri, 'dist', 'webview');
    this.listener = webview.onDidReceiveMessage((message: MessageFromPage) => {
      if (message.type === 'action') return void this.answer(message.id, message.action);
      this.noteHidden();
      this.load = new AbortController();
      onReady(message.timeZone, this.load.signal);
      for (const waiting of this.waiting.splice(0)) this.post(waiting);
    });
    webview.options = { enableScripts: true, localResourceRoots: [assets] };
    webview.html = renderPage(webview, assets, name);
  }

  post(message: MessageToPage): void {
    if (!this.lifetime.signal.aborted) void this.webview.postMessage(message);
  }

  postWhenLoaded(message: MessageToPage): void {
    if (this.load) this.post(message);
    else this.waiting.push(message);
  }

  noteHidden(): void {
    this.load?.abort();
    this.load = undefined;
  }

  postStatus(): void {
    this.post({ type: 'status', status: this.context.connection.status, now: Date.now() });
  }

  dispose(): void {
    this.noteHidden();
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
      case 'showRequest':
        return executeCommand('turnout.showActivity', action.id);
      case 'command':
        return Object.hasOwn(PAGE_COMMANDS, action.command)
          ? executeCommand(action.command, action.subject)
          : undefined;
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
