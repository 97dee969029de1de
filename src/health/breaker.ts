import type { FailureKind } from './failure';

export interface BreakerPolicy {
  failureThreshold: number;
  cooldownMs: number;
  cooldownMultiplier: number;
  maxCooldownMs: number;
  probeCount: number;
}

export interface Cause {
  /** `manual`: held open by the user. */
  kind: FailureKind | 'manual';
  reason: string;
  /** The end of a wait that the provider asked for. Nothing is sent before it, even as a last resort. */
  quietUntil?: number;
  /** It hung. A probe could hang too, so a canary goes first. */
  awaitsCanary?: boolean;
}

/**
 * `openings` counts the openings since it was last closed: its step on the cooldown ladder. `paused` is the
 * user's own hold, which no result of an attempt changes. `cutShortFrom` is the end of a cooldown that a canary ended early.
 */
export type BreakerState =
  | { name: 'closed'; failures: number }
  | { name: 'open' | 'force_open' | 'paused'; until: number; cause: Cause; openings: number }
  | {
      name: 'half_open';
      admitted: number;
      succeeded: number;
      cause: Cause;
      openings: number;
      cutShortFrom?: number;
    };

/** Leave for one attempt. Its result counts only while the state that gave it lasts. */
export interface Permit {
  readonly state: BreakerState;
}

/** States expire when they are next looked at, so a breaker needs no timer. */
export class Breaker {
  private state: BreakerState;

  constructor(state: BreakerState = { name: 'closed', failures: 0 }) {
    // Older stores have the user's hold as `force_open`.
    const isPaused = state.name === 'force_open' && state.cause.kind === 'manual';
    this.state = isPaused ? { ...state, name: 'paused' } : state;
  }

  current(now: number): Readonly<BreakerState> {
    const { state } = this;
    if ('until' in state && now >= state.until) {
      this.state = {
        name: 'half_open',
        admitted: 0,
        succeeded: 0,
        cause: state.cause,
        openings: state.openings,
      };
    }
    return this.state;
  }

  wouldAdmit(policy: BreakerPolicy, now: number): boolean {
    const state = this.current(now);
    return state.name === 'closed' || (state.name === 'half_open' && state.admitted < policy.probeCount);
  }

  admit(policy: BreakerPolicy, now: number): Permit | undefined {
    if (!this.wouldAdmit(policy, now)) return undefined;
    if (this.state.name === 'half_open') this.state.admitted++;
    return { state: this.state };
  }

  succeed({ state }: Permit, policy: BreakerPolicy): void {
    if (state !== this.state) return;
    if (state.name === 'closed') state.failures = 0;
    if (state.name === 'half_open' && ++state.succeeded >= policy.probeCount) this.close();
  }

  fail(permit: Permit, cause: Cause, policy: BreakerPolicy, now: number): void {
    const { state } = permit;
    if (state.name === 'closed' && ++state.failures < policy.failureThreshold) return;
    this.trip(permit, cause, policy, now);
  }

  /** Opens at once, whatever the count. */
  trip({ state }: Permit, cause: Cause, policy: BreakerPolicy, now: number): void {
    if (state !== this.state) return;
    const openings = this.openings;
    // A canary that misled must not leave the target out for longer than it would have been.
    if (state.name === 'half_open' && state.cutShortFrom !== undefined && now < state.cutShortFrom) {
      this.state = { name: 'open', until: state.cutShortFrom, cause, openings };
      return;
    }
    const cooldown = policy.cooldownMs === 0 ? 0 : policy.cooldownMs * policy.cooldownMultiplier ** openings;
    this.state = {
      name: 'open',
      until: now + Math.min(cooldown, policy.maxCooldownMs),
      cause,
      openings: openings + 1,
    };
  }

  /** The attempt said nothing about the target's health, so its probe goes to another. */
  release({ state }: Permit): void {
    if (state.name === 'half_open') state.admitted--;
  }

  /** Notes why a last-resort attempt failed, without climbing the ladder. */
  restate(cause: Cause, now: number): void {
    const { state } = this;
    if (state.name === 'closed' || this.outlasts(cause.quietUntil ?? now)) return;
    state.cause = cause;
  }

  forceOpen(until: number, cause: Cause): void {
    if (!this.outlasts(until)) this.state = { name: 'force_open', until, cause, openings: this.openings };
  }

  endCooldown(now: number): void {
    const state = this.current(now);
    if (state.name !== 'open' || this.outlasts(now)) return;
    const { cause, openings, until } = state;
    this.state = { name: 'half_open', admitted: 0, succeeded: 0, cause, openings, cutShortFrom: until };
  }

  allowProbes(): void {
    const { state } = this;
    if (state.name !== 'closed') state.cause = { ...state.cause, awaitsCanary: undefined };
  }

  pause(until: number): void {
    const cause: Cause = { kind: 'manual', reason: 'Held open by you', quietUntil: until };
    this.state = { name: 'paused', until, cause, openings: this.openings };
  }

  /** Whether the user's hold, or a wait that the provider stated, must go on past that time. */
  outlasts(time: number): boolean {
    const { state } = this;
    return state.name === 'paused' || (state.name === 'open' && (state.cause.quietUntil ?? 0) > time);
  }

  close(): void {
    this.state = { name: 'closed', failures: 0 };
  }

  private get openings(): number {
    return this.state.name === 'closed' ? 0 : this.state.openings;
  }
}
