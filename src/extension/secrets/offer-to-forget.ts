import * as vscode from 'vscode';
import { SECOND } from '../../base/clock';
import { offerNextStep } from '../confirmation';
import type { Services } from '../services';

/** Long enough for a provider that was cut from the file to be pasted back. */
const PATIENCE_MS = 10 * SECOND;

/** A provider that is removed by hand may only be commented out, so its key is not deleted unasked. */
export function offerToForgetKeys({ connection, providerKeys }: Services): vscode.Disposable {
  const named = new Set<string>();
  let timer: NodeJS.Timeout | undefined;

  function noLongerNamed(): string[] {
    const { status, localAdmin } = connection;
    if (status.kind !== 'running' || !localAdmin || status.state.config.errors.length > 0) return [];
    const { secret_names } = status.state.config;
    for (const name of secret_names) named.add(name);
    return [...named].filter((name) => !secret_names.includes(name));
  }

  function offer(): void {
    timer = undefined;
    const mayNotify =
      vscode.window.state.focused && vscode.workspace.getConfiguration().get('turnout.notifications');
    for (const name of noLongerNamed()) {
      named.delete(name);
      if (!mayNotify || !providerKeys.names().includes(name)) continue;
      const message = `Turnout: The config no longer uses the stored key ${name}.`;
      offerNextStep(message, 'Forget Key', 'turnout.forgetKey', name);
    }
  }

  const subscription = connection.subscribe(() => {
    if (noLongerNamed().length > 0) timer ??= setTimeout(offer, PATIENCE_MS);
  });
  return vscode.Disposable.from(subscription, { dispose: () => clearTimeout(timer) });
}
