import { existsSync } from 'node:fs';
import type { Connection } from '../../assistants/proposal';
import { receiptsDir } from '../../assistants/receipts-dir';
import type { Cancel } from '../../base/clock';
import { watchConfigFile } from '../../config/file/watch';
import type { Home } from '../../config/home';

/** One entry for each connected settings file. Those with no `project` are the assistants' own. */
export async function connectedAssistants(home: Home): Promise<Connection[]> {
  if (!existsSync(receiptsDir(home))) return [];
  // Loaded late, since it brings in the parsers of every assistant's settings.
  const { listConnections } = await import('../../assistants/proposal');
  return listConnections({ home, env: process.env });
}

/** Calls back soon after it is set up, and after each `connect` or `disconnect` in any window or terminal. */
export function watchConnectedAssistants(home: Home, onChange: () => void): Cancel {
  return watchConfigFile(receiptsDir(home), onChange);
}
