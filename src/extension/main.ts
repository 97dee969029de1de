import * as vscode from 'vscode';
import { watchEndpoint } from './assistants/watch-endpoint';
import { registerChatProvider } from './chat/chat-provider';
import { registerCommands } from './commands/register-commands';
import { showConfigDiagnostics } from './config-diagnostics';
import { publishContextKeys } from './context-keys';
import { createServices } from './create-services';
import { createApi, type TurnoutApi } from './extension-api';
import { shouldKeepRunning } from './lifetime/keep-running';
import { provideCommand } from './lifetime/provide-command';
import { ConfigAssistance } from './model-ids/config-assistance';
import { explainRemoteDemo } from './notifications/explain-remote-demo';
import { notifyAlerts } from './notifications/notify-alerts';
import { notifyWhenStopped } from './notifications/show-problem';
import { registerPages } from './pages/register-pages';
import { onGatewayChange } from './secrets/gateway-secrets';
import { offerToForgetKeys } from './secrets/offer-to-forget';
import { createStatusItem } from './status-bar/status-item';

let shutDown: (() => Promise<void>) | undefined;

/** Returns without waiting for the proxy, so that the editor's start is not held up. */
export function activate(context: vscode.ExtensionContext): TurnoutApi {
  const services = createServices(context);
  const { connection } = services;
  connection.start();
  provideCommand(services);

  const ui = vscode.Disposable.from(
    registerCommands(services),
    createStatusItem(connection),
    registerPages(services),
    registerChatProvider(services),
    showConfigDiagnostics(services),
    new ConfigAssistance(connection),
    publishContextKeys(connection),
    notifyWhenStopped(connection),
    notifyAlerts(services),
    offerToForgetKeys(services),
    explainRemoteDemo(services),
    watchEndpoint(services),
    onGatewayChange(context.secrets, () => connection.start()),
    services.providerKeys,
    services.previews,
  );
  // Not left to `context.subscriptions`, which would close the log while the proxy still writes to it.
  shutDown = async () => {
    ui.dispose();
    const keepRunning = await shouldKeepRunning(services.home);
    await Promise.all([services.editorModels.close(), connection.stop({ keepRunning })]);
    services.output.dispose();
  };
  return createApi(connection);
}

/** The last chance to save: a worker's own exit handlers never run when the window closes. */
export async function deactivate(): Promise<void> {
  await shutDown?.();
  shutDown = undefined;
}
