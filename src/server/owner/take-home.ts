// Makes this process the only one that holds a home's port and writes its store.
import { setTimeout as delay } from 'node:timers/promises';
import { installation } from '../../base/installation';
import { codeOf } from '../../base/thrown';
import { UserError } from '../../base/user-error';
import type { Home } from '../../config/home';
import type { Bid } from './bid';
import { type Claim, isRunning, latestGeneration, readClaim, stakeClaim } from './claims';
import { Connection } from './connection';
import { cannotListen, listenOnceFree, moveToFreePort } from './take-port';

/** A rival that has just won the port needs a moment to write its claim. */
const RIVAL_DELAYS_MS = [20, 50, 100, 200, 400];
const OWNER_POLL_MS = 10;
const OWNER_PATIENCE_MS = 10_000;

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

function homeInUse({ dir }: Home, { url, pid, runsIn }: Claim): UserError {
  const how = runsIn === 'background' ? ' with `turnout stop`' : '';
  const fix = `Use that one, stop it${how}, or set TURNOUT_HOME to another folder.`;
  return new UserError(
    'home_in_use',
    `Turnout is already running for ${dir}, at ${url} (process ${pid}). ${fix}`,
  );
}

/** Throws unless this process owns the home. A claim that a full or read-only disk refused is tried again. */
function ownerCheck({ home, listener, instance, runsIn }: Bid, generation: number): () => void {
  const claim = { url: listener.url, instance, pid: process.pid, runsIn, installation: installation() };
  let isStaked = false;
  return () => {
    isStaked ||= stakeClaim(home, generation, claim);
    if (!isStaked || latestGeneration(home) > generation) {
      throw new UserError('home_in_use', 'another Turnout process has taken over this home');
    }
  };
}

async function runBeside(bid: Bid, owner: Claim): Promise<() => never> {
  const refuse = (): never => {
    throw homeInUse(bid.home, owner);
  };
  if (!bid.canShare) refuse();
  await bid.listener.listen(bid.port, bid.host).catch(refuse);
  return refuse;
}

/** False when a rival got the port first. */
async function succeed(bid: Bid, owner: Claim): Promise<boolean> {
  const ownersPort = Number(new URL(owner.url).port || 80);
  if (bid.port === 0 || bid.port === ownersPort) {
    await bid.askOwnerToLeave?.(owner);
    return listenOnceFree({ ...bid, port: ownersPort });
  }
  // The config names another port by now. The owner stays unless that one is free.
  await bid.listener.listen(bid.port, bid.host).catch((error: unknown) => {
    throw cannotListen(bid, error);
  });
  await bid.askOwnerToLeave?.(owner);
  const deadline = performance.now() + OWNER_PATIENCE_MS;
  while (await isAlive(owner)) {
    if (performance.now() > deadline) throw homeInUse(bid.home, owner);
    await delay(OWNER_POLL_MS);
  }
  return true;
}

/** Listens, and returns the check to make before each save. */
export async function takeHome(bid: Bid, tries = 0): Promise<() => void> {
  const { home, listener } = bid;
  const generation = latestGeneration(home);
  const owner = readClaim(home, generation);
  if (owner && (await isAlive(owner))) {
    if (!bid.askOwnerToLeave) return runBeside(bid, owner);
    if (!(await succeed(bid, owner))) return takeHome({ ...bid, askOwnerToLeave: undefined });
  } else {
    try {
      await listener.listen(bid.port, bid.host);
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') throw cannotListen(bid, error);
      if (tries < RIVAL_DELAYS_MS.length) {
        await delay(RIVAL_DELAYS_MS[tries]);
        return takeHome(bid, tries + 1);
      }
      await moveToFreePort(bid, error);
    }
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
