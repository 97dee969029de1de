import type * as vscode from 'vscode';
import type { Home } from '../config/home';
import type { EditorModels } from './editor-models/editor-models';
import type { Previews } from './previews';
import type { ProxyConnection } from './proxy/proxy-connection';
import type { ProviderKeys } from './secrets/provider-keys';

/** What the extension's parts share. */
export interface Services {
  context: vscode.ExtensionContext;
  connection: ProxyConnection;
  home: Home;
  output: vscode.LogOutputChannel;
  providerKeys: ProviderKeys;
  previews: Previews;
  editorModels: EditorModels;
  /** The key that assistants send: this home's, or the gateway's. */
  clientKey(): Promise<string>;
}
