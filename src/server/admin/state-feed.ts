// Server-sent states, so that no window has to poll.
import type { ServerResponse } from 'node:http';
import type { Cancel, Clock } from '../../base/clock';
import { HEARTBEAT_MS, openEventStream } from './event-stream';
import type { ProxyState } from './state-types';

interface Follower {
  response: ServerResponse;
  workspace: string;
  lastSent?: string;
}

/** A burst of changes makes one state. */
const GATHER_MS = 100;
/** Every window parses every state, so large ones go less often: 500 targets about once a second. */
const CHARACTERS_PER_MS = 400;

/** Cooldowns and leases end with no event of their own. */
function nextExpiry({ agents, providers, workspace }: ProxyState): number {
  const targets = [...agents.flatMap((agent) => agent.targets), ...providers.flatMap(({ models }) => models)];
  const times = [workspace.lock?.expires_at, ...targets.map((target) => target.retry_at)];
  return times.reduce((soonest, time) => (time ? Math.min(soonest, Date.parse(time)) : soonest), Infinity);
}

export class StateFeed {
  private readonly describe: (workspace: string) => ProxyState;
  private readonly clock: Clock;
  private readonly followers = new Set<Follower>();
  private restUntil = 0;
  private timer?: { dueAt: number; cancel: Cancel };

  constructor(describe: (workspace: string) => ProxyState, clock: Clock) {
    this.describe = describe;
    this.clock = clock;
  }

  /** Throws for a workspace that does not exist. */
  follow(response: ServerResponse, workspace: string): void {
    const follower: Follower = { response, workspace };
    const state = this.describe(workspace);
    openEventStream(response);
    this.followers.add(follower);
    response.on('close', () => this.followers.delete(follower)).on('drain', () => this.noteChange());
    this.send([follower], state);
  }

  noteChange(): void {
    if (this.followers.size > 0) this.publishBy(this.clock.now() + GATHER_MS);
  }

  close(): void {
    this.timer?.cancel();
    for (const { response } of this.followers) response.end();
    this.followers.clear();
  }

  private publishBy(wantedAt: number): void {
    const dueAt = Math.max(wantedAt, this.restUntil);
    if (this.timer && this.timer.dueAt <= dueAt) return;
    this.timer?.cancel();
    const delayMs = Math.max(dueAt - this.clock.now(), 1);
    this.timer = { dueAt, cancel: this.clock.after(delayMs, () => this.publish()) };
  }

  private publish(): void {
    this.timer = undefined;
    for (const workspace of new Set([...this.followers].map((follower) => follower.workspace))) {
      const followers = [...this.followers].filter((follower) => follower.workspace === workspace);
      try {
        this.send(followers, this.describe(workspace));
      } catch {
        // The workspace is gone, which they learn when they connect again.
        for (const follower of followers) {
          this.followers.delete(follower);
          follower.response.end();
        }
      }
    }
  }

  /** A follower that is behind misses states, and gets the newest when it has caught up. */
  private send(followers: Follower[], state: ProxyState): void {
    const text = JSON.stringify(state);
    this.restUntil = this.clock.now() + text.length / CHARACTERS_PER_MS;
    for (const follower of followers.filter(({ response }) => !response.writableNeedDrain)) {
      follower.response.write(text === follower.lastSent ? ':\n\n' : `event: state\ndata: ${text}\n\n`);
      follower.lastSent = text;
    }
    this.publishBy(Math.min(nextExpiry(state), this.clock.now() + HEARTBEAT_MS));
  }
}
