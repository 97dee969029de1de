import { setTimeout as delay } from 'node:timers/promises';
import { type AdminClient, connectToOwner } from '../admin-client/admin-client';
import { codeOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import { logPath } from './log-file';
import type { Orders } from './orders';
import { startBackground } from './start-background';
import { noteWanted } from './wanted';

/** Another process that has just won the home may itself be replaced before it is reached. */
const TRIES = 3;
const PAUSE_MS = 200;

/** The home's proxy, which is started in the background if none runs. It then outlives any window. */
export async function ensureProxy(
  home: Home,
  env: NodeJS.ProcessEnv,
  settings: Pick<Orders, 'configPath' | 'port' | 'host' | 'demo'> = {},
): Promise<AdminClient> {
  let proxy = await connectToOwner(home, env);
  for (let tries = 0; !proxy && tries < TRIES; tries++) {
    const url = await startBackground({ home, env, ...settings }).catch(async (error: unknown) => {
      if (codeOf(error) !== 'home_in_use') throw error;
      return delay(PAUSE_MS, undefined);
    });
    proxy = await connectToOwner(home, env, url);
  }
  if (!proxy)
    throw new UserError('not_running', `Turnout started, but can't be reached. See ${logPath(home)}`);
  noteWanted(home);
  return proxy;
}
