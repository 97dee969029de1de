// Makes this process the only one that holds a home's port and writes its store.
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf, messageOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import type { Home } from '../../config/home';
import type { Listener } from '../http/listener';
import { type Claim, latestGeneration, readClaim, stakeClaim } from './claims';
import { Connection } from './connection';

export interface Bid {
  home: Home;
  listener: Listener;
  port: number;
  host?: string;
  instance: string;
  /** Its store is elsewhere, so it may run beside the owner on another port. */
  canShare: boolean;
}

/** A rival that has just won the port needs a moment to write its claim. */
const RIVAL_DELAYS_MS = [20, 50, 100, 200, 400];

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Process ids are reused, so they only decide about an owner that is too busy to answer. */
async function isAlive({ url, instance, pid }: Claim): Promise<boolean> {
  const connection = new Connection(url);
  try {
    return (await connection.challenge()).identity?.instance === instance;
  } catch (error) {
    return codeOf(error) === 'ABORT_ERR' && isRunning(pid);
  } finally {
    connection.close();
  }
}

function homeInUse({ dir }: Home, { url, pid }: Claim): UserError {
  const fix = 'Use that one, stop it, or set TURNOUT_HOME to another folder.';
  return new UserError(
    'home_in_use',
    `Turnout is already running for ${dir}, at ${url} (process ${pid}). ${fix}`,
  );
}

function cannotListen({ port, host }: Bid, error: unknown): UserError {
  const elsewhere = 'set server.port in the config (or --port) to another.';
  if (codeOf(error) === 'EADDRINUSE') {
    return new UserError(
      'port_in_use',
      `Port ${port} is in use by another program. Stop it, or ${elsewhere}`,
    );
  }
  const fix = `Check that the host is an address of this machine, or ${elsewhere}`;
  return new UserError(
    'port_in_use',
    `Can't listen on ${host ?? '127.0.0.1'}:${port} (${codeOf(error) ?? messageOf(error)}). ${fix}`,
  );
}

/** Throws unless this process owns the home. A claim that a full or read-only disk refused is tried again. */
function ownerCheck({ home, listener, instance }: Bid, generation: number): () => void {
  let isStaked = false;
  return () => {
    isStaked ||= stakeClaim(home, generation, { url: listener.url, instance, pid: process.pid });
    if (!isStaked || latestGeneration(home) > generation) {
      throw new UserError('home_in_use', 'another Turnout process has taken over this home');
    }
  };
}

/** Listens, and returns the check to make before each save. */
export async function takeHome(bid: Bid, tries = 0): Promise<() => void> {
  const { home, listener } = bid;
  const generation = latestGeneration(home);
  const owner = readClaim(home, generation);
  if (owner && (await isAlive(owner))) {
    const refuse = (): never => {
      throw homeInUse(home, owner);
    };
    if (!bid.canShare) refuse();
    await listener.listen(bid.port, bid.host).catch(refuse);
    return refuse;
  }
  try {
    await listener.listen(bid.port, bid.host);
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE' || tries === RIVAL_DELAYS_MS.length) throw cannotListen(bid, error);
    await delay(RIVAL_DELAYS_MS[tries]);
    return takeHome(bid, tries + 1);
  }
  const assertOwner = ownerCheck(bid, generation + 1);
  try {
    assertOwner();
  } catch (error) {
    // Model requests need no disk. The store reports the fault when it first saves.
    if (!(error instanceof UserError)) return assertOwner;
    await listener.close(0);
    return takeHome(bid, tries);
  }
  return assertOwner;
}
