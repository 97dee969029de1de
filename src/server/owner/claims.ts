// Who owns a home. Each owner creates the next numbered file, which only one process can do, and the highest counts.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createOnce, type Home } from '../../config/home';

export interface Claim {
  url: string;
  instance: string;
  pid: number;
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
    const claim: Claim = JSON.parse(readFileSync(pathOf(home, generation), 'utf8'));
    return URL.canParse(claim.url) ? claim : undefined;
  } catch {
    return undefined;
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
