// What health allows a canary, and what a canary's reply does to health.
import type { Cause } from '../../health/breaker';
import type { Admission, Health } from '../../health/health';
import type { Pulse } from '../../health/pulses';
import type { UsableTarget } from '../../providers/target';
import type { Subject } from './canary-request';

/** Nothing inside a Retry-After, a rate limit, a spent quota or budget, or the user's own hold. */
export function admitCanary(
  health: Health,
  { target, credential }: Subject,
  now: number,
): Admission | undefined {
  if (Math.max(health.quietUntil(target), health.pulses.of(target).quietUntil) > now) return undefined;
  const keys = health.holds.usableKeys(target, now, false);
  const key = keys.find(({ id }) => id === credential?.id) ?? keys[0];
  return key && { target, credential: key, breaker: health.breakerOf(target) };
}

export function noteLife(health: Health, pulse: Pulse, now: number): void {
  pulse.heardAt = now;
  if (!pulse.down) return;
  pulse.down = undefined;
  health.changed.emit();
}

/** For every agent. */
export function markDown(health: Health, target: UsableTarget, reason: string, now: number): void {
  const pulse = health.pulses.of(target);
  const cause: Cause = { kind: 'timeout', reason, awaitsCanary: true };
  if (!pulse.down) pulse.failedAt = now;
  pulse.down = cause;
  health.sightings.failed(target, cause, now);
  health.changed.emit();
}

/** It no longer hangs, so requests may probe it once its cooldown is over. */
export function allowProbes(health: Health, target: UsableTarget): void {
  health.pulses.of(target).down = undefined;
  health.breakerOf(target).allowProbes();
  health.changed.emit();
}
