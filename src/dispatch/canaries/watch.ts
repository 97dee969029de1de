// One attempt of a user's request, as the canaries see it.
import type { Admission, Health } from '../../health/health';
import type { AttemptResult, AttemptWatch, WatchedAttempt } from '../attempt/attempt';
import type { AttemptRecord } from '../records/request-log';
import type { Subject } from './canary-request';
import type { Lookout } from './lookout';

export class Watch implements AttemptWatch {
  readonly subject: Subject;
  readonly admission: Admission;
  /** The last word of a canary on it. */
  canary: AttemptRecord['canary'];
  /** It is the first attempt since a canary brought its target back. */
  wasBroughtBack = false;
  /** What its client had waited already, for a request that it cancelled. */
  inheritedMs = 0;
  hasBegun = false;
  wasCancelled = false;
  private readonly health: Health;
  private readonly lookout: Lookout;
  private readonly earlierFalseHopes: number;
  private attempt?: WatchedAttempt;

  constructor(health: Health, lookout: Lookout, subject: Subject, admission: Admission) {
    this.health = health;
    this.lookout = lookout;
    this.subject = subject;
    this.admission = admission;
    this.earlierFalseHopes = lookout.pulse.falseHopes;
  }

  /** Nothing while the attempt waits for its own client. */
  get silentSince(): number | undefined {
    const since = this.attempt?.silentSince;
    return since === undefined || this.hasBegun ? since : since - this.inheritedMs;
  }

  hasBeenSilentSince(time: number): boolean {
    return (this.silentSince ?? Infinity) <= time;
  }

  start(attempt: WatchedAttempt): void {
    this.attempt = attempt;
    this.lookout.add(this);
  }

  heard(): void {
    this.hasBegun = true;
    this.lookout.heard();
  }

  /** Some providers send no headers until the model has thought, so the default limit yields to signs of life. */
  mayHoldHeaders(): boolean {
    const { target, agent, agentSet } = this.subject;
    const layers = [agentSet.config.governance, target.provider.config, agent.config, target.config];
    if (layers.some((layer) => layer.stream_connect_seconds !== undefined)) return false;
    const { heardAt, falseHopes } = this.lookout.pulse;
    return falseHopes === 0 && this.hasBeenSilentSince(heardAt);
  }

  giveUp(reason: string): void {
    if (this.attempt?.giveUp(reason)) this.canary = 'unanswered';
  }

  /** Comes after health has been told the result. */
  end(result: AttemptResult, record: AttemptRecord): void {
    const { pulse } = this.lookout;
    this.wasCancelled = result.outcome === 'cancelled';
    if (this.attempt) this.lookout.remove(this);
    if (this.canary) record.canary = this.canary;
    if (this.wasBroughtBack) record.brought_back = true;
    // Attempts that fail side by side were misled by the same canary.
    if (this.wasMisled(result)) pulse.falseHopes = Math.max(pulse.falseHopes, this.earlierFalseHopes + 1);
    else if (pulse.falseHopes > 0 && result.outcome === 'answered' && this.isClosed()) pulse.falseHopes = 0;
  }

  /** Some outages spare tiny requests. */
  private wasMisled(result: AttemptResult): boolean {
    const kind = 'failure' in result ? result.failure.kind : undefined;
    if (kind !== 'timeout' && kind !== 'outage') return false;
    const { permit } = this.admission;
    const cameEarly = permit?.state.name === 'half_open' && permit.state.cutShortFrom !== undefined;
    return cameEarly || (kind === 'timeout' && this.canary === 'answered');
  }

  private isClosed(): boolean {
    return this.health.of(this.subject.target).state === 'closed';
  }
}
