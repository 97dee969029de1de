import * as vscode from 'vscode';
import type { Log } from '../base/log';
import { loadSecrets, locateHome } from '../config/home';
import { EditorModels } from './editor-models/editor-models';
import { Previews } from './previews';
import type { Gateway } from './proxy/follow-gateway';
import { FollowedWorkspace } from './proxy/followed-workspace';
import { type HttpSettings, withOutboundProxy } from './proxy/outbound-proxy';
import { ProxyConnection } from './proxy/proxy-connection';
import { askToShare } from './secrets/ask-to-share';
import { gatewayUrl, readGatewaySecrets } from './secrets/gateway-secrets';
import { KeyStorage } from './secrets/key-storage';
import { ProviderKeys } from './secrets/provider-keys';
import type { Services } from './services';

const WORKSPACE_KEY = 'workspace';

export function createServices(context: vscode.ExtensionContext): Services {
  const { secrets, workspaceState } = context;
  const home = locateHome(process.env);
  const output = vscode.window.createOutputChannel('Turnout', { log: true });
  const log: Log = (level, message) => output[level](message);

  // Kept by the editor and not in the folder, so that a cloned repository can't choose a workspace.
  const workspace = new FollowedWorkspace(workspaceState.get<string>(WORKSPACE_KEY), (name) => {
    void workspaceState.update(WORKSPACE_KEY, name);
  });
  const connection: ProxyConnection = new ProxyConnection(
    () => ({
      workerPath: context.asAbsolutePath('dist/worker.js'),
      home,
      env: withOutboundProxy(process.env, readHttpSettings()),
      log,
      readSecrets: () => providerKeys.forNewProxy(),
      gateway: readGateway(secrets),
    }),
    workspace,
  );
  const providerKeys = new ProviderKeys(new KeyStorage(context, home, askToShare), connection, log);

  return {
    context,
    connection,
    home,
    output,
    providerKeys,
    previews: new Previews(),
    editorModels: new EditorModels(connection, log),
    async clientKey(): Promise<string> {
      const url = gatewayUrl();
      return (url ? await readGatewaySecrets(secrets, url) : loadSecrets(home, process.env)).clientKey;
    },
  };
}

function readGateway(secrets: vscode.SecretStorage): Gateway | undefined {
  const url = gatewayUrl();
  if (!url) return undefined;
  const user = process.env.USER || process.env.USERNAME;
  return { url, user, adminToken: async () => (await readGatewaySecrets(secrets, url)).adminToken };
}

/** The user's own values only: a folder's settings must not be able to redirect requests. */
function readHttpSettings(): HttpSettings {
  const http = vscode.workspace.getConfiguration('http');
  return {
    proxy: http.inspect<string>('proxy')?.globalValue,
    proxyAuthorization: http.inspect<string | null>('proxyAuthorization')?.globalValue,
    noProxy: http.inspect<string[]>('noProxy')?.globalValue,
    systemCertificates: http.inspect<boolean>('systemCertificates')?.globalValue,
    proxySupport: http.inspect<string>('proxySupport')?.globalValue,
  };
}
