// Keeps an eye on all the attempts at one `provider/model`, and sends a canary when one is silent for too long.
import { type Cancel, type Clock, SECOND } from '../../base/clock';
import { afterDeadline } from '../../base/deadline';
import type { Pulse } from '../../health/pulses';
import type { Services } from '../services';
import type { CanarySender } from './canary-sender';
import { lifeMs, repeatAfterMs, SCHEDULE, unusualSilenceMs } from './schedule';
import { markDown, noteLife } from './verdicts';
import type { Watch } from './watch';

/** One question to the target. A canary that is slow or meets an error is sent again, so it may take several. */
interface Inquiry {
  asker: Watch;
  startedAt: number;
  patienceMs: number;
  resends: number;
  stopWaiting: Cancel;
}

const MAX_RESENDS = 3;
const RESEND_MS = 1.5 * SECOND;
/** A request that follows so soon on a cancelled one is taken to go on with its wait. */
const RESEND_WINDOW_MS = 30 * SECOND;

export class Lookout {
  readonly pulse: Pulse;
  private readonly services: Services;
  private readonly clock: Clock;
  private readonly sender: CanarySender;
  private readonly watches: Watch[] = [];
  private inquiry?: Inquiry;
  private stopTimer?: Cancel;
  private abandoned?: { silentMs: number; at: number };

  constructor(services: Services, clock: Clock, sender: CanarySender, pulse: Pulse) {
    this.services = services;
    this.clock = clock;
    this.sender = sender;
    this.pulse = pulse;
  }

  /** One timer serves all the attempts, and is left to run out, so a quick answer costs none. */
  add(watch: Watch): void {
    this.watches.push(watch);
    const { abandoned } = this;
    this.abandoned = undefined;
    if (abandoned && this.clock.now() - abandoned.at < RESEND_WINDOW_MS) {
      watch.inheritedMs = abandoned.silentMs;
      this.lookIn(0);
    } else if (!this.stopTimer) {
      this.lookIn(SCHEDULE.leastSilenceMs);
    }
  }

  remove(watch: Watch): void {
    this.watches.splice(this.watches.indexOf(watch), 1);
    const { silentSince } = watch;
    if (!watch.wasCancelled || watch.hasBegun || silentSince === undefined) return;
    const now = this.clock.now();
    this.abandoned = { silentMs: now - Math.max(silentSince, this.pulse.heardAt), at: now };
  }

  heard(): void {
    noteLife(this.services.health, this.pulse, this.clock.now());
  }

  private lookIn(ms: number): void {
    this.stopTimer?.();
    this.stopTimer = afterDeadline(this.clock, ms, () => this.look());
  }

  private look(): void {
    this.stopTimer = undefined;
    const [first] = this.watches;
    if (!first) return;
    const now = this.clock.now();
    const latency = this.services.statistics.targets.get(first.subject.target.id)?.latency;
    const unusualMs = unusualSilenceMs(latency, now);
    let nextLookAt = now + SCHEDULE.leastSilenceMs;
    for (const watch of this.watches) {
      const dueAt = this.dueAt(watch, unusualMs);
      if (dueAt > now) nextLookAt = Math.min(nextLookAt, dueAt);
      else if (!this.inquiry) this.inquire(watch);
    }
    this.lookIn(nextLookAt - now);
  }

  private dueAt({ silentSince, hasBegun }: Watch, unusualMs: number): number {
    if (silentSince === undefined) return Infinity;
    const { heardAt, askedAt } = this.pulse;
    if (askedAt > silentSince) return Math.max(askedAt, heardAt) + repeatAfterMs(askedAt - silentSince);
    return Math.max(silentSince, heardAt) + (hasBegun ? SCHEDULE.pauseMs : unusualMs);
  }

  private inquire(asker: Watch): void {
    const patienceMs = this.sender.patienceFor(asker.subject.target);
    const inquiry = { asker, startedAt: this.clock.now(), patienceMs, resends: 0, stopWaiting: () => {} };
    if (!this.ask(inquiry)) return;
    this.inquiry = inquiry;
    inquiry.stopWaiting = afterDeadline(this.clock, patienceMs, () => this.judge(inquiry));
    this.clock.after(patienceMs * SCHEDULE.secondOpinionAt, () => {
      const isUnheard = inquiry.resends === 0 && this.pulse.heardAt < inquiry.startedAt;
      if (this.inquiry === inquiry && isUnheard) this.ask(inquiry);
    });
  }

  /** False when no canary may be sent now. */
  private ask(inquiry: Inquiry): boolean {
    const replied = this.sender.send(inquiry.asker.subject, lifeMs(inquiry.patienceMs));
    void replied?.then((reply) => {
      if (this.inquiry !== inquiry) return;
      if (reply === 'dropped') this.close(inquiry);
      else if (reply === 'answered' || reply === 'turned_away') this.acquit(inquiry);
      else if (inquiry.resends++ < MAX_RESENDS) this.askAgainSoon(inquiry);
    });
    return replied !== undefined;
  }

  private askAgainSoon(inquiry: Inquiry): void {
    this.clock.after(RESEND_MS, () => {
      if (this.inquiry === inquiry) this.ask(inquiry);
    });
  }

  private close({ stopWaiting }: Inquiry): void {
    stopWaiting();
    this.inquiry = undefined;
  }

  private acquit(inquiry: Inquiry): void {
    this.close(inquiry);
    for (const watch of this.watches) {
      if (watch.hasBeenSilentSince(inquiry.startedAt)) watch.canary = 'answered';
    }
  }

  private judge({ asker, startedAt }: Inquiry): void {
    this.inquiry = undefined;
    // The asker's own keep-alives count too, once its answer has begun.
    const hasSpoken = asker.hasBegun && !asker.hasBeenSilentSince(startedAt);
    if (this.pulse.heardAt >= startedAt || hasSpoken) return;
    const now = this.clock.now();
    const seconds = Math.round((now - (asker.silentSince ?? startedAt)) / SECOND);
    const reason = `It was silent for ${seconds} s, and a canary got no answer`;
    const { health } = this.services;
    markDown(health, asker.subject.target, reason, now);
    if (asker.wasCancelled) health.failed(asker.admission, { kind: 'timeout', reason });
    for (const watch of [...this.watches]) {
      // A provider that takes no new requests may still finish the answers that it has begun.
      if (!watch.hasBegun || watch.hasBeenSilentSince(now - SCHEDULE.pauseMs)) watch.giveUp(reason);
    }
  }
}
