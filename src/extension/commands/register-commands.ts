import * as vscode from 'vscode';
import { type Home, loadSecrets } from '../../config/home';
import { showProblem } from '../notifications';
import type { ProxyConnection } from '../proxy/proxy-connection';
import { toProblem } from '../proxy/to-problem';
import { openConfig } from './open-config';
import { switchAgent } from './switch-agent';

const CONFIRMATION_MS = 4000;

export interface CommandContext {
  connection: ProxyConnection;
  home: Home;
  output: vscode.LogOutputChannel;
  schemaPath: string;
}

type Command = (argument: unknown) => Promise<void> | void;

export function registerCommands({
  connection,
  home,
  output,
  schemaPath,
}: CommandContext): vscode.Disposable {
  const commands: Record<string, Command> = {
    'turnout.switchAgent': (name) => switchAgent(connection, typeof name === 'string' ? name : undefined),
    'turnout.openConfig': () => openConfig(home, schemaPath),
    'turnout.copyBaseUrl': () => copyBaseUrl(connection),
    'turnout.copyApiKey': () => copyApiKey(home),
    'turnout.resetBreakers': () => resetBreakers(connection),
    'turnout.restartProxy': () => restartProxy(connection),
    'turnout.showLog': () => output.show(),
  };

  const registrations = Object.entries(commands).map(([id, command]) =>
    vscode.commands.registerCommand(id, async (argument: unknown) => {
      try {
        await command(argument);
      } catch (error) {
        const problem = toProblem(error);
        output.error(`${id}: ${problem.message}`);
        void showProblem(problem);
      }
    }),
  );
  return vscode.Disposable.from(...registrations);
}

async function copyBaseUrl(connection: ProxyConnection): Promise<void> {
  const { url } = await connection.admin();
  await vscode.env.clipboard.writeText(`${url}/v1`);
  confirm(`Copied ${url}/v1`);
}

async function copyApiKey(home: Home): Promise<void> {
  await vscode.env.clipboard.writeText(loadSecrets(home, process.env).clientKey);
  confirm('Copied the API key');
}

async function resetBreakers(connection: ProxyConnection): Promise<void> {
  const admin = await connection.admin();
  await admin.resetBreakers();
  confirm('Reset all breakers');
}

async function restartProxy(connection: ProxyConnection): Promise<void> {
  const { status } = connection;
  if (status.kind === 'running' && status.role === 'follower') {
    void vscode.window.showInformationMessage(
      'Turnout: The proxy runs in another window or under "turnout serve". Restart it there.',
    );
    return;
  }
  connection.start();
  await connection.admin();
  confirm('Restarted the proxy');
}

/** Success is not worth a notification. */
function confirm(message: string): void {
  vscode.window.setStatusBarMessage(message, CONFIRMATION_MS);
}
