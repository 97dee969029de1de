// Finds out when a target that is out is back, for as long as its agent is in use.
import { BoundedMap } from '../../base/bounded-map';
import { type Cancel, type Clock, SECOND } from '../../base/clock';
import { type Health, MAX_BREAKERS, type TargetHealth } from '../../health/health';
import type { Pulse } from '../../health/pulses';
import { isUsable, type Target, type UsableTarget } from '../../providers/target';
import type { ModelRequest } from '../request';
import { type Subject, subjectOf } from './canary-request';
import type { CanarySender, Reply } from './canary-sender';
import { SCHEDULE, trustedFrom } from './schedule';
import { allowProbes, markDown } from './verdicts';

/** A target that an agent is doing without. */
interface Missed {
  subject: Subject;
  pulse: Pulse;
  wantedAt: number;
  stopTimer?: Cancel;
}

/** A limit, a refused key or a pause ends by its own rule, and a canary can't hasten it. */
function isDown({ available, cause }: TargetHealth): boolean {
  return !available && (cause?.kind === 'outage' || cause?.kind === 'timeout');
}

export class Recovery {
  /** The keys of the targets that a canary brought back, and have had no attempt since. */
  readonly broughtBack = new BoundedMap<string, true>(MAX_BREAKERS);
  private readonly health: Health;
  private readonly clock: Clock;
  private readonly sender: CanarySender;
  private readonly missed = new Map<string, Missed>();
  private readonly asking = new Set<Pulse>();

  constructor(health: Health, clock: Clock, sender: CanarySender) {
    this.health = health;
    this.clock = clock;
    this.sender = sender;
    sender.answered.on((pulse) => {
      for (const missed of this.missed.values()) {
        if (missed.pulse !== pulse) continue;
        this.bringBack(missed);
        const { target } = missed.subject;
        if (health.of(target).available) this.broughtBack.set(target.key, true);
        this.check(missed);
      }
    });
  }

  noteUse(request: ModelRequest): void {
    for (const target of request.agent.targets) {
      if (!this.awaitsCanary(target)) continue;
      // An embedding model can't answer a canary. One that waits for one has been asked to chat before.
      if (request.task && !this.health.of(target).cause?.awaitsCanary) continue;
      this.missed.get(target.key)?.stopTimer?.();
      const pulse = this.health.pulses.of(target);
      const missed = { subject: subjectOf(request, target), pulse, wantedAt: this.clock.now() };
      this.missed.set(target.key, missed);
      this.check(missed);
    }
  }

  /** The next request says which targets are still wanted. */
  forget(): void {
    for (const { stopTimer } of this.missed.values()) stopTimer?.();
    this.missed.clear();
  }

  private awaitsCanary(target: Target): target is UsableTarget {
    return target.tuning.canary && isUsable(target) && isDown(this.health.of(target));
  }

  private check(missed: Missed): void {
    const { subject, pulse, wantedAt } = missed;
    missed.stopTimer?.();
    const now = this.clock.now();
    if (now - wantedAt > SCHEDULE.inUseMs || !this.awaitsCanary(subject.target)) {
      this.missed.delete(subject.target.key);
      return;
    }
    if (this.dueAt(missed) <= now) {
      const isAlive = pulse.heardAt > Math.max(pulse.failedAt, now - SCHEDULE.recheckMs);
      if (isAlive) this.bringBack(missed);
      else this.ask(missed);
    }
    const waitMs = this.dueAt(missed) - now;
    missed.stopTimer = this.clock.after(waitMs > 0 ? waitMs : SECOND, () => this.check(missed));
  }

  private dueAt({ subject: { target }, pulse }: Missed): number {
    const { cause, retryAt } = this.health.of(target);
    // Only a canary lets a target that hung be tried again, so a short cooldown brings the canary forward.
    const cooldownMs = Math.max(target.tuning.cooldown_seconds * SECOND, SECOND);
    const gapMs = cause?.awaitsCanary ? Math.min(cooldownMs, SCHEDULE.recheckMs) : SCHEDULE.recheckMs;
    const dueAt = Math.max(pulse.askedAt, pulse.failedAt) + gapMs;
    return retryAt === undefined ? dueAt : Math.min(Math.max(dueAt, trustedFrom(pulse)), retryAt);
  }

  private ask({ subject, pulse }: Missed): void {
    if (this.asking.has(pulse)) return;
    const askedAt = this.clock.now();
    const replied = this.sender.send(subject, this.sender.patienceFor(subject.target));
    if (!replied) return;
    this.asking.add(pulse);
    void replied.then((reply) => {
      this.asking.delete(pulse);
      this.conclude(subject.target, reply, pulse.heardAt >= askedAt);
    });
  }

  private conclude(target: UsableTarget, reply: Reply, wasHeard: boolean): void {
    if (reply === 'silent' && !wasHeard)
      markDown(this.health, target, 'A canary got no answer', this.clock.now());
    // A prompt error costs a request next to nothing, so the cooldown alone decides again.
    if (reply === 'failed' || reply === 'turned_away') allowProbes(this.health, target);
  }

  private bringBack({ subject: { target }, pulse }: Missed): void {
    const now = this.clock.now();
    if (now >= trustedFrom(pulse)) this.health.breakerOf(target).endCooldown(now);
    allowProbes(this.health, target);
  }
}
