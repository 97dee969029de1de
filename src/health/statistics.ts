import { BoundedMap } from '../base/bounded-map';
import { Emitter } from '../base/emitter';
import type { Usage } from '../protocols/events';
import { type LatencySample, LatencyWindow } from './latency';
import { RecentActivity } from './recent-activity';

export interface Counters {
  requests: number;
  errors: number;
  cancelled: number;
  inputTokens: number;
  outputTokens: number;
  /** Absent until an answer with a known price. */
  costUsd?: number;
  lastUsed?: number;
  lastError?: { message: string; at: number };
}

export interface TargetStatistics {
  counters: Counters;
  latency: LatencyWindow;
}

export const MAX_TRACKED_TARGETS = 2000;

function addUsage(counters: Counters, usage: Usage | undefined, costUsd: number | undefined): void {
  counters.inputTokens += usage?.inputTokens ?? 0;
  counters.outputTokens += usage?.outputTokens ?? 0;
  if (costUsd !== undefined) counters.costUsd = (counters.costUsd ?? 0) + costUsd;
}

/** What has happened at each `provider/model`, across all agents. */
export class Statistics {
  /** Gives the target's id. */
  readonly changed = new Emitter<string>();
  readonly targets = new BoundedMap<string, TargetStatistics>(MAX_TRACKED_TARGETS);
  readonly recent = new RecentActivity();

  started(id: string, now: number): void {
    this.update(id, ({ counters }) => {
      counters.requests++;
      counters.lastUsed = now;
    });
  }

  answered(id: string, sample: LatencySample, usage: Usage | undefined, costUsd?: number): void {
    this.update(id, ({ counters, latency }) => {
      latency.add(sample);
      addUsage(counters, usage, costUsd);
    });
  }

  /** What a canary used. It is no request, and its time is no sample. */
  spent(id: string, usage: Usage, costUsd?: number): void {
    this.update(id, ({ counters }) => addUsage(counters, usage, costUsd));
  }

  failed(id: string, message: string, at: number): void {
    this.update(id, ({ counters }) => {
      counters.errors++;
      counters.lastError = { message, at };
    });
  }

  cancelled(id: string): void {
    this.update(id, ({ counters }) => counters.cancelled++);
  }

  reset(ids: Iterable<string> = this.targets.keys()): void {
    for (const id of [...ids]) {
      this.targets.delete(id);
      this.recent.forget(id);
      this.changed.emit(id);
    }
  }

  private update(id: string, change: (statistics: TargetStatistics) => void): void {
    const statistics = this.targets.get(id) ?? {
      counters: { requests: 0, errors: 0, cancelled: 0, inputTokens: 0, outputTokens: 0 },
      latency: new LatencyWindow(),
    };
    change(statistics);
    this.targets.set(id, statistics);
    this.changed.emit(id);
  }
}
