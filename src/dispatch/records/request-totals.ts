import { BoundedMap } from '../../base/bounded-map';
import { SECOND } from '../../base/clock';
import type { RequestRecord } from './request-log';

export const FIRST_TOKEN_BUCKETS_SECONDS = [0.25, 0.5, 1, 2, 5, 10, 30, 60, 120, Infinity];

export interface AgentTotals {
  byStatus: Map<number, number>;
  /** Answered by a target that was not the first to be tried. */
  failovers: number;
  /** The client's wait, failed attempts included. Each is counted in the first bucket that holds it. */
  firstToken: { buckets: number[]; sumSeconds: number };
}

const MAX_AGENTS = 1000;

/** Counts of whole requests since this process started, where `Statistics` counts attempts. */
export class RequestTotals {
  readonly agents = new BoundedMap<string, AgentTotals>(MAX_AGENTS);

  count({ agent, status, attempts, target, first_token_ms, purpose }: RequestRecord): void {
    if (purpose === 'routing') return;
    const totals = this.agents.get(agent) ?? this.start(agent);
    totals.byStatus.set(status, (totals.byStatus.get(status) ?? 0) + 1);
    const winner = attempts.find(({ outcome }) => outcome === 'success');
    if (!winner || first_token_ms === undefined) return;
    if (attempts[0]?.target !== target) totals.failovers++;
    const seconds = (winner.start_ms + first_token_ms) / SECOND;
    const { firstToken } = totals;
    firstToken.sumSeconds += seconds;
    const bucket = FIRST_TOKEN_BUCKETS_SECONDS.findIndex((bound) => seconds <= bound);
    firstToken.buckets[bucket] = (firstToken.buckets[bucket] ?? 0) + 1;
  }

  private start(agent: string): AgentTotals {
    const buckets = FIRST_TOKEN_BUCKETS_SECONDS.map(() => 0);
    const totals = { byStatus: new Map(), failovers: 0, firstToken: { buckets, sumSeconds: 0 } };
    this.agents.set(agent, totals);
    return totals;
  }
}
