import * as vscode from 'vscode';
import { plainText } from '../plain-text';
import { FIX_TITLES, fixesFor } from '../problem-fixes';
import type { ProxyConnection } from '../proxy/proxy-connection';
import type { Problem } from '../proxy/proxy-status';

/** Shows the problem with its fixes as buttons. Resolves only when the user has answered. */
export async function showProblem(problem: Problem): Promise<void> {
  const buttons = fixesFor(problem).map((command) => ({ title: FIX_TITLES[command], command }));
  const chosen = await vscode.window.showErrorMessage(`Turnout: ${plainText(problem.message)}`, ...buttons);
  if (chosen) await vscode.commands.executeCommand(chosen.command);
}

/** Notifies once for each cause, so that every save of a still broken config does not notify again. */
export function notifyWhenStopped(connection: ProxyConnection): vscode.Disposable {
  let notifiedCode: string | undefined;
  return connection.subscribe((status) => {
    if (status.kind === 'running') notifiedCode = undefined;
    if (status.kind !== 'stopped' || status.problem.code === notifiedCode) return;
    notifiedCode = status.problem.code;
    void showProblem(status.problem);
  });
}
