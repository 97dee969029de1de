// What to do about a port that is in use.
import { setTimeout as delay } from 'node:timers/promises';
import { SECOND } from '../../base/clock';
import { codeOf, messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import type { Bid } from './bid';
import { Connection } from './connection';
import { rememberPort } from './default-port';

const RELEASE_PATIENCE_MS = 10 * SECOND;
const PORTS_TO_TRY = 100;
const ELSEWHERE = 'set server.port in the config (or --port) to another.';

export function cannotListen({ port, host }: Bid, error: unknown, holder = 'another program'): UserError {
  if (codeOf(error) === 'EADDRINUSE') {
    return new UserError('port_in_use', `Port ${port} is in use by ${holder}. Stop it, or ${ELSEWHERE}`);
  }
  const fix = `Check that the host is an address of this machine, or ${ELSEWHERE}`;
  return new UserError(
    'port_in_use',
    `Can't listen on ${host ?? '127.0.0.1'}:${port} (${codeOf(error) ?? messageOf(error)}). ${fix}`,
  );
}

async function tryToListen(bid: Bid): Promise<boolean> {
  try {
    await bid.listener.listen(bid.port, bid.host);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw cannotListen(bid, error);
    return false;
  }
}

/** Tries without pause, since clients are refused for as long as nobody listens. False if it stays in use. */
export async function listenOnceFree(bid: Bid): Promise<boolean> {
  const deadline = performance.now() + RELEASE_PATIENCE_MS;
  while (!(await tryToListen(bid))) {
    if (performance.now() > deadline) return false;
    await delay(1);
  }
  return true;
}

async function isHeldByTurnout(port: number): Promise<boolean> {
  const connection = new Connection(`http://127.0.0.1:${port}`);
  try {
    return (await connection.challenge()).identity?.proof !== undefined;
  } catch {
    return false;
  } finally {
    connection.close();
  }
}

/** Gives way to the proxy of another home, as of another user. Any other holder of the port is an error. */
export async function moveToFreePort(bid: Bid, inUse: unknown): Promise<void> {
  if (!(await isHeldByTurnout(bid.port))) throw cannotListen(bid, inUse);
  for (let port = bid.port + 1; bid.mayMove && port <= bid.port + PORTS_TO_TRY; port++) {
    if (await tryToListen({ ...bid, port })) return rememberPort(bid.home, port);
  }
  throw cannotListen(bid, inUse, 'another program, the Turnout of another user or home');
}
