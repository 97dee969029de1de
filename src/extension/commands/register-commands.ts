import * as vscode from 'vscode';
import { CHANGING_COMMANDS } from '../chores/chore-commands';
import { showDone } from '../confirmation';
import { showProblem } from '../notifications/show-problem';
import { toProblem } from '../proxy/to-problem';
import { askGatewaySecrets } from '../secrets/gateway-secrets';
import type { Services } from '../services';
import { forgetKey } from '../setup/forget-key';
import { breakLease } from '../workspaces/break-lease';
import { rollBack, showHistory } from '../workspaces/history';
import { openConfig } from './open-config';
import { switchAgent } from './switch-agent';
import { updateCatalogue } from './update-catalogue';

type Command = (argument: unknown) => unknown;

function commandsFor(services: Services): Record<string, Command> {
  const { connection, context, output } = services;
  const { id } = context.extension;
  const nameIn = (argument: unknown): string | undefined =>
    typeof argument === 'string' ? argument : undefined;
  // The imports that wait here bring in the config's validator, and the parsers of every assistant's settings.
  const chores = CHANGING_COMMANDS.map((command): [string, Command] => [
    command,
    async (argument) => (await import('../chores/run-chore')).runChore(services, command, argument),
  ]);
  return {
    ...Object.fromEntries(chores),
    'turnout.switchAgent': (name) => switchAgent(connection, nameIn(name)),
    'turnout.forgetKey': (name) => forgetKey(services, nameIn(name)),
    'turnout.connectAssistant': async (subject) =>
      (await import('../assistants/connect')).connectAssistant(services, subject),
    'turnout.disconnectAssistant': async (subject) =>
      (await import('../assistants/connect')).disconnectAssistant(services, subject),
    'turnout.useFolderAgent': async () =>
      (await import('../workspaces/folder-agent')).useFolderAgent(services),
    'turnout.useSharedAgent': async () =>
      (await import('../workspaces/folder-agent')).useSharedAgent(services),
    'turnout.showHistory': () => showHistory(services),
    'turnout.rollBack': () => rollBack(services),
    'turnout.breakLease': () => breakLease(services),
    'turnout.openConfig': (path) => openConfig(services, Array.isArray(path) ? path : []),
    'turnout.copyBaseUrl': () => copyBaseUrl(services),
    'turnout.copyApiKey': () => copyApiKey(services),
    'turnout.resetBreakers': () => resetBreakers(services),
    'turnout.updateCatalogue': () => updateCatalogue(services),
    'turnout.restartProxy': () => restartProxy(services),
    'turnout.enterGatewaySecrets': () => askGatewaySecrets(context.secrets),
    'turnout.showLog': () => output.show(),
    'turnout.openSettings': () =>
      vscode.commands.executeCommand('workbench.action.openSettings', `@ext:${id}`),
    'turnout.openWalkthrough': () => openWalkthrough(`${id}#start`),
  };
}

export function registerCommands(services: Services): vscode.Disposable {
  const registrations = Object.entries(commandsFor(services)).map(([id, command]) =>
    vscode.commands.registerCommand(id, async (argument: unknown) => {
      try {
        await command(argument);
      } catch (error) {
        const problem = toProblem(error);
        services.output.error(`${id}: ${problem.message}`);
        void showProblem(problem);
      }
    }),
  );
  return vscode.Disposable.from(...registrations);
}

/** In a new profile, VS Code 1.104 answers the first call with its own walkthrough. */
async function openWalkthrough(id: string): Promise<void> {
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', id, false);
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', id, false);
}

async function copyBaseUrl({ connection }: Services): Promise<void> {
  const url = await connection.baseUrl();
  await vscode.env.clipboard.writeText(url);
  showDone(`Copied ${url}`);
}

async function copyApiKey({ clientKey }: Services): Promise<void> {
  await vscode.env.clipboard.writeText(await clientKey());
  showDone('Copied the API key');
}

async function resetBreakers({ connection }: Services): Promise<void> {
  await (await connection.admin()).resetBreakers();
  showDone('Reset all breakers');
}

async function restartProxy({ connection }: Services): Promise<void> {
  const { status } = connection;
  if (status.kind === 'running' && status.role !== 'owner') {
    const place = status.role === 'gateway' ? 'on the gateway' : 'in another window or under "turnout serve"';
    void vscode.window.showInformationMessage(`Turnout: The proxy runs ${place}. Restart it there.`);
    return;
  }
  connection.start();
  // A failure to start has its own notification.
  if (await connection.admin().catch(() => undefined)) showDone('Restarted the proxy');
}
