// Server-sent requests and usage, for the activity page.
import type { ServerResponse } from 'node:http';
import { type Cancel, SECOND } from '../../base/clock';
import type { Engine } from '../../dispatch/engine';
import type { RequestRecord } from '../../dispatch/records/request-log';
import type { UsageHistory } from '../../dispatch/records/usage-history';
import type { ActivityUpdate } from './activity-types';
import { HEARTBEAT_MS, openEventStream } from './event-stream';

interface Follower {
  response: ServerResponse;
  /** Weak, since the log forgets its oldest records. */
  sent: WeakSet<RequestRecord>;
  sentAt?: number;
}

/** A burst of requests makes one update. */
const GATHER_MS = SECOND / 4;

export class ActivityFeed {
  private readonly followers = new Set<Follower>();
  private cancelTimer?: Cancel;
  private isGathering = false;

  constructor(
    private readonly engine: Engine,
    private readonly usage: UsageHistory,
  ) {}

  follow(response: ServerResponse): void {
    const follower: Follower = { response, sent: new WeakSet() };
    openEventStream(response);
    this.followers.add(follower);
    response.on('close', () => this.followers.delete(follower)).on('drain', () => this.noteChange());
    this.publish();
  }

  noteChange(): void {
    if (this.followers.size === 0 || this.isGathering) return;
    this.publishAfter(GATHER_MS);
    this.isGathering = true;
  }

  close(): void {
    this.cancelTimer?.();
    for (const { response } of this.followers) response.end();
    this.followers.clear();
  }

  private publishAfter(ms: number): void {
    this.cancelTimer?.();
    this.cancelTimer = this.engine.clock.after(ms, () => this.publish());
  }

  /** A follower that is behind is skipped, and gets what the log still holds when it has caught up. */
  private publish(): void {
    this.isGathering = false;
    for (const follower of this.followers) {
      const { writableNeedDrain, writableEnded } = follower.response;
      if (!writableNeedDrain && !writableEnded) this.send(follower);
    }
    if (this.followers.size > 0) this.publishAfter(HEARTBEAT_MS);
  }

  private send(follower: Follower): void {
    const { requests, clock } = this.engine;
    const { response, sent, sentAt } = follower;
    const update: ActivityUpdate = {
      complete: sentAt === undefined,
      now: clock.now(),
      requests: requests.newestFirst().filter((record) => !sent.has(record)),
      minutes: this.usage.since(sentAt ?? 0),
    };
    for (const record of update.requests) sent.add(record);
    follower.sentAt = update.now;
    const hasNews = update.complete || update.requests.length > 0;
    response.write(hasNews ? `event: activity\ndata: ${JSON.stringify(update)}\n\n` : ':\n\n');
  }
}
