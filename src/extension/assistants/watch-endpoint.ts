import * as vscode from 'vscode';
import { type Cancel, SECOND, systemClock } from '../../base/clock';
import { messageOf } from '../../base/thrown';
import type { ProxyState } from '../../server/admin/state-types';
import type { Services } from '../services';

/** A new proxy learns its keys and its models' windows in its first moments. */
const SETTLE_MS = 2 * SECOND;

/** What assistants keep a copy of. The key changes only with a new proxy. */
function signatureOf({ url, agents, active_agent, aliases }: ProxyState): string {
  const agent = agents.find(({ name }) => name === active_agent);
  return JSON.stringify([url, agent?.context_window, agent?.max_output, aliases]);
}

/** Offers to update the connected assistants when what they were told is no longer so. */
export function watchEndpoint(services: Services): vscode.Disposable {
  const { connection, output } = services;
  let seen: string | undefined;
  let cancel: Cancel | undefined;

  const offer = (): void => {
    // Loaded late, since it brings in the parsers of every assistant's settings.
    import('./offer-updates')
      .then(({ offerUpdates }) => offerUpdates(services))
      .catch((error: unknown) => output.warn(`The assistants were not updated: ${messageOf(error)}`));
  };
  const check = (): void => {
    const { status } = connection;
    const isReady = status.kind === 'running' && vscode.window.state.focused;
    const signature = isReady ? signatureOf(status.state) : undefined;
    if (signature === seen) return;
    seen = signature;
    cancel?.();
    if (isReady) cancel = systemClock.after(SETTLE_MS, offer);
  };
  return vscode.Disposable.from(connection.subscribe(check), vscode.window.onDidChangeWindowState(check), {
    dispose: () => cancel?.(),
  });
}
