// Who owns a home. Each owner creates the next numbered file, which only one process can do, and the highest counts.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/thrown';
import { createOnce, type Home, readCreated } from '../../config/home';

export type RunsIn = 'window' | 'background' | 'terminal';

export interface Claim {
  url: string;
  instance: string;
  pid: number;
  /** Absent for a program that uses the library. */
  runsIn?: RunsIn;
  /** Which copy of Turnout it runs. */
  installation?: string;
}

const CLAIM_FILE = /^owner\.(\d+)\.json$/;

function pathOf(home: Home, generation: number): string {
  return join(home.dir, `owner.${generation}.json`);
}

function generations(home: Home): number[] {
  try {
    return readdirSync(home.dir).flatMap((name) => CLAIM_FILE.exec(name)?.slice(1).map(Number) ?? []);
  } catch {
    return [];
  }
}

/** 0 when the home has never had an owner. */
export function latestGeneration(home: Home): number {
  return Math.max(0, ...generations(home));
}

/** Nothing when it is gone or damaged. */
export function readClaim(home: Home, generation: number): Claim | undefined {
  try {
    const claim: Claim = JSON.parse(readCreated(pathOf(home, generation)));
    return URL.canParse(claim.url) ? claim : undefined;
  } catch {
    return undefined;
  }
}

/** Of the latest owner, which may have ended since. */
export function currentClaim(home: Home): Claim | undefined {
  return readClaim(home, latestGeneration(home));
}

/** Whether a proxy is running that started before this file was written, and so has not read it. */
export function isNewerThanOwner(home: Home, path: string): boolean {
  const generation = latestGeneration(home);
  const claim = readClaim(home, generation);
  const writtenAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return claim !== undefined && isRunning(claim.pid) && writtenAt(path) > writtenAt(pathOf(home, generation));
}

/** In a container with no init process, one that has ended stays in the process table. */
function isZombie(pid: number): boolean {
  try {
    return /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** False when another process was first. The highest file is never removed, so no number comes round again. */
export function stakeClaim(home: Home, generation: number, claim: Claim): boolean {
  if (!createOnce(pathOf(home, generation), JSON.stringify(claim))) return false;
  if (latestGeneration(home) !== generation) return false;
  for (const older of generations(home).filter((other) => other < generation)) {
    rmSync(pathOf(home, older), { force: true });
  }
  return true;
}
