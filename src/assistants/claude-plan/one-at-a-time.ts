import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { SECOND } from '../../base/clock';
import { codeOf } from '../../base/thrown';
import type { Home } from '../../config/home';

/** The work takes milliseconds, so an older lock is that of a hook that was killed. */
const STALE_MS = 10 * SECOND;
const PAUSE_MS = 25;

function tryToLock(path: string): boolean {
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  const lockedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  if (Math.abs(Date.now() - lockedAt) > STALE_MS) rmSync(path, { recursive: true, force: true });
  return false;
}

/** Every open session meets the limit at about the same moment, and each runs its own hook. */
export async function oneAtATime<Result>(home: Home, work: () => Result): Promise<Result> {
  const path = join(home.dir, 'claude-plan.lock');
  while (!tryToLock(path)) await delay(PAUSE_MS);
  try {
    return work();
  } finally {
    rmSync(path, { recursive: true, force: true });
  }
}
