// How much of its own limits a provider says is left.
import type { IncomingHttpHeaders } from 'node:http';
import { BoundedMap } from '../base/bounded-map';
import { HOUR } from '../base/clock';

interface Allowance {
  remaining: number;
  limit?: number;
}

export interface ReportedQuota extends Allowance {
  unit: 'requests' | 'tokens';
}

const MAX_TARGETS = 2000;
/** Most limits have reset by then, so an older figure would mislead. */
const SHELF_LIFE_MS = HOUR;
const REMAINING = /^(x-ratelimit-remaining(-[\w-]+)?|anthropic-ratelimit-[\w-]+-remaining)$/;

function readCount(value: string | string[] | undefined): number | undefined {
  return typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : undefined;
}

function shareLeft({ remaining, limit }: Allowance): number {
  return remaining === 0 ? 0 : Math.min(1, remaining / (limit ?? remaining));
}

export function scarcest<Kind extends Allowance>(quotas: (Kind | undefined)[]): Kind | undefined {
  return quotas
    .filter((quota) => quota !== undefined)
    .sort((one, other) => shareLeft(one) - shareLeft(other))[0];
}

function readQuota(name: string, headers: IncomingHttpHeaders): ReportedQuota | undefined {
  const remaining = readCount(headers[name]);
  if (remaining === undefined) return undefined;
  const limit = readCount(headers[name.replace('remaining', 'limit')]);
  return { unit: name.includes('token') ? 'tokens' : 'requests', remaining, limit };
}

export class Quotas {
  private readonly latest = new BoundedMap<string, { quota: ReportedQuota; at: number }>(MAX_TARGETS);

  note(targetId: string, headers: IncomingHttpHeaders, now: number): void {
    const names = Object.keys(headers).filter((name) => REMAINING.test(name));
    if (names.length === 0) return;
    const quota = scarcest(names.map((name) => readQuota(name, headers)));
    if (quota) this.latest.set(targetId, { quota, at: now });
  }

  /** The scarcest of those in its last answer. */
  of(targetId: string, now: number): ReportedQuota | undefined {
    const latest = this.latest.get(targetId);
    return latest && now - latest.at < SHELF_LIFE_MS ? latest.quota : undefined;
  }
}
