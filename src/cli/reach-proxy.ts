import { isIPv6 } from 'node:net';
import { type AdminClient, findProxy } from '../admin-client/admin-client';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import type { Config } from '../config/schema/config';
import { portFor } from '../server/owner/default-port';
import { startProxy } from '../server/start-proxy';
import type { Invocation } from './command';

const LOCAL_HOSTS = new Set(['localhost', '0.0.0.0', '::']);

export interface ReachedProxy {
  client: AdminClient;
  /** Where assistants will find Turnout. */
  origin: string;
  isRunning: boolean;
}

function configuredOrigin(home: Home, { host, port }: Config['server']): string {
  if (port === 0) {
    const fix = 'Give "server.port" a fixed number, or start Turnout first.';
    throw new UserError('invalid_config', `With port 0 the address is not known in advance. ${fix}`);
  }
  const address = host === undefined || LOCAL_HOSTS.has(host) ? '127.0.0.1' : host;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${portFor(home, port)}`;
}

/**
 * Works with the running proxy. With none, one is started on a spare port for just that long, since only the
 * owner of a home may use its store.
 */
export async function reachProxy<Result>(
  { home, env, text }: Invocation,
  work: (proxy: ReachedProxy) => Promise<Result>,
): Promise<Result> {
  const running = await findProxy(home, env);
  if (running) return work({ client: running, origin: (await running.state()).url, isRunning: true });

  const spare = { port: 0, host: '127.0.0.1', log: (): void => undefined };
  const proxy = await startProxy({ home, env, configPath: text('config'), ...spare });
  try {
    const client = await findProxy(home, env, proxy.url);
    if (!client) throw new UserError('not_running', 'Turnout could not be reached. Start it and try again.');
    return await work({
      client,
      origin: configuredOrigin(home, proxy.app.config.current.server),
      isRunning: false,
    });
  } finally {
    await proxy.close(0);
  }
}
