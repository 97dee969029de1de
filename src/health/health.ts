import { BoundedMap } from '../base/bounded-map';
import { type Clock, HOUR, MINUTE, SECOND } from '../base/clock';
import { Emitter } from '../base/emitter';
import type { Governance } from '../config/schema/config';
import type { Credential } from '../providers/provider';
import { isUsable, type Target, type UsableTarget } from '../providers/target';
import { Breaker, type BreakerPolicy, type BreakerState, type Cause, type Permit } from './breaker';
import { spentBudget } from './budget';
import { type Failure, isAboutKey } from './failure';
import { type Hold, KeyHolds } from './key-holds';
import { Pulses } from './pulses';
import { Quotas } from './quotas';
import { RateLimiter } from './rate-limiter';
import { Sightings } from './sightings';
import { Spend } from './spend';

export interface TargetHealth {
  state: Exclude<BreakerState['name'], 'paused'>;
  available: boolean;
  cause?: Cause;
  retryAt?: number;
}

/** Leave to send one attempt with one key. A last resort has no permit, because the breaker gave none. */
export interface Admission {
  target: UsableTarget;
  credential: Credential;
  breaker: Breaker;
  permit?: Permit;
  /** Canaries look after this attempt. */
  isWatched?: boolean;
}

const HEALTHY: TargetHealth = { state: 'closed', available: true };

export const MAX_BREAKERS = 5000;
const UNSTATED_QUOTA_MS = 30 * MINUTE;
const REFUSED_KEY_MS = 30 * MINUTE;
const LONGEST_STATED_WAIT_MS = 24 * HOUR;

function heldBy({ cause, until }: Hold): TargetHealth {
  return { state: 'force_open', available: false, cause, retryAt: until };
}

/** Breakers and key holds together: whether a target may be tried, and what a result does to that. */
export class Health {
  readonly changed = new Emitter();
  readonly holds = new KeyHolds();
  readonly breakers = new BoundedMap<string, { fingerprint: string; breaker: Breaker }>(MAX_BREAKERS);
  readonly spend = new Spend();
  readonly sightings = new Sightings();
  readonly pulses = new Pulses();
  readonly quotas = new Quotas();
  readonly limiter: RateLimiter;
  private readonly clock: Clock;
  private readonly governance: () => Governance;

  constructor(clock: Clock, governance: () => Governance) {
    this.clock = clock;
    this.limiter = new RateLimiter(clock);
    this.governance = governance;
  }

  of(target: Target): TargetHealth {
    if (!isUsable(target)) {
      return { state: 'closed', available: false, cause: { kind: 'auth', reason: target.unavailable ?? '' } };
    }
    const now = this.clock.now();
    const budget = spentBudget(target.provider, this.spend, now);
    if (budget) return heldBy(budget);
    const breaker = this.breakerOf(target);
    const state = breaker.current(now);
    if (state.name === 'paused') return heldBy(state);
    const limit = this.holds.limitOnAll(target, now);
    if (limit && !('until' in state && state.until >= limit.until)) return heldBy(limit);
    if ('until' in state)
      return { state: state.name, available: false, cause: state.cause, retryAt: state.until };
    const down = this.pulses.downCause(target);
    if (down) return { state: state.name, available: false, cause: down };
    if (state.name === 'closed') return HEALTHY;
    const awaitsCanary = state.cause.awaitsCanary && target.tuning.canary;
    const available = !awaitsCanary && breaker.wouldAdmit(this.policyOf(target), now);
    return { state: state.name, available, cause: state.cause };
  }

  /** When a last resort could next be sent to it. */
  quietUntil(target: UsableTarget): number {
    const now = this.clock.now();
    const hasKey = this.holds.usableKeys(target, now, true).length > 0;
    const keysQuietUntil = hasKey ? 0 : (this.holds.limitOnAll(target, now)?.until ?? 0);
    const { cause } = this.of(target);
    const isLimit = cause?.kind === 'rate_limit' || cause?.kind === 'quota';
    const budgetUntil = spentBudget(target.provider, this.spend, now)?.until ?? 0;
    return Math.max(keysQuietUntil, budgetUntil, isLimit ? 0 : (cause?.quietUntil ?? 0));
  }

  admit(
    target: UsableTarget,
    spentKeys: readonly Credential[],
    isLastResort: boolean,
  ): Admission | undefined {
    const now = this.clock.now();
    const credential = this.holds
      .usableKeys(target, now, isLastResort)
      .find((key) => !spentKeys.includes(key));
    const isBarred = isLastResort ? this.quietUntil(target) > now : !this.of(target).available;
    if (!credential || isBarred) return undefined;
    const breaker = this.breakerOf(target);
    return { target, credential, breaker, permit: breaker.admit(this.policyOf(target), now) };
  }

  /** The first token. A last resort that gets this far closes the breaker for the requests that wait on it. */
  answering(admission: Admission): void {
    const { target, credential, breaker } = admission;
    if (admission.permit?.state.name === 'half_open') breaker.allowProbes();
    if (admission.permit) return;
    // A wait or a pause that began while this attempt was under way is the newer word.
    const now = this.clock.now();
    if (this.holds.isQuiet(target, credential, now) || breaker.outlasts(now)) return;
    this.holds.lift(target, credential);
    breaker.close();
    admission.permit = breaker.admit(this.policyOf(target), now);
    this.changed.emit();
  }

  succeeded({ target, breaker, permit }: Admission): void {
    if (permit?.state.name === 'closed' && permit.state.failures === 0) return;
    if (permit) breaker.succeed(permit, this.policyOf(target));
    this.changed.emit();
  }

  released({ breaker, permit }: Admission): void {
    if (permit) breaker.release(permit);
    this.changed.emit();
  }

  failed(admission: Admission, failure: Failure): void {
    const { target, credential, breaker, permit } = admission;
    const { kind, reason } = failure;
    const now = this.clock.now();
    const until = now + this.restMs(target, failure);
    const cause: Cause = { kind, reason, quietUntil: failure.waitMs === undefined ? undefined : until };
    if (kind === 'timeout' && admission.isWatched) cause.awaitsCanary = true;
    if (!isAboutKey(kind)) this.pulses.failed(target, cause, now);
    this.sightings.failed(target, cause, now);
    if (isAboutKey(kind)) this.holds.hold(target, credential, { until, cause }, now);
    const limit = this.holds.limitOnAll(target, now);
    if (isAboutKey(kind) && limit) breaker.forceOpen(limit.until, limit.cause);
    else if (!permit) breaker.restate(cause, now);
    else if (isAboutKey(kind) && !this.holds.holdOnAll(target, now)) breaker.release(permit);
    else if (kind === 'outage') breaker.fail(permit, cause, this.policyOf(target), now);
    else breaker.trip(permit, cause, this.policyOf(target), now);
    this.changed.emit();
  }

  reset(target: UsableTarget): void {
    this.breakerOf(target).close();
    this.pulses.of(target).down = undefined;
    for (const credential of target.provider.credentials) this.holds.lift(target, credential);
    this.changed.emit();
  }

  resetAll(): void {
    for (const { breaker } of this.breakers.values()) breaker.close();
    for (const pulse of this.pulses.entries.values()) pulse.down = undefined;
    this.holds.entries.clear();
    this.changed.emit();
  }

  /** What the store says of a hold. One that another process has lifted frees the breakers that it forced open here. */
  adoptHold(name: string, hold: Hold | undefined): void {
    const lifted = hold ? undefined : this.holds.entries.get(name);
    if (hold) this.holds.entries.set(name, hold);
    else this.holds.entries.delete(name);
    for (const { breaker } of lifted ? this.breakers.values() : []) {
      const state = breaker.current(this.clock.now());
      if (state.name === 'force_open' && state.until === lifted?.until) breaker.close();
    }
    this.changed.emit();
  }

  holdOpen(target: UsableTarget): void {
    this.breakerOf(target).pause(this.clock.now() + this.policyOf(target).maxCooldownMs);
    this.changed.emit();
  }

  private restMs(target: Target, { kind, waitMs }: Failure): number {
    const { cooldownMs, maxCooldownMs } = this.policyOf(target);
    if (kind === 'quota') return Math.min(waitMs ?? UNSTATED_QUOTA_MS, maxCooldownMs);
    if (kind === 'auth' || kind === 'not_found') return waitMs || REFUSED_KEY_MS;
    return Math.min(waitMs ?? cooldownMs, LONGEST_STATED_WAIT_MS);
  }

  /** A provider whose key or address changed starts afresh. */
  breakerOf({ key, provider: { fingerprint } }: UsableTarget): Breaker {
    const known = this.breakers.get(key);
    if (known?.fingerprint === fingerprint) return known.breaker;
    const breaker = new Breaker();
    this.breakers.set(key, { fingerprint, breaker });
    return breaker;
  }

  private policyOf({ tuning }: Target): BreakerPolicy {
    const governance = this.governance();
    return {
      failureThreshold: tuning.failure_threshold,
      cooldownMs: tuning.cooldown_seconds * SECOND,
      cooldownMultiplier: governance.cooldown_multiplier,
      maxCooldownMs: governance.max_cooldown_seconds * SECOND,
      probeCount: governance.half_open_max_requests,
    };
  }
}
