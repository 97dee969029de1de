import { type Cancel, type Clock, SECOND } from '../../base/clock';
import type { Tuning } from '../../config/schema/tuning';

/** Counted from the start of the attempt. */
type FixedDeadline = 'stream_connect_seconds' | 'first_token_seconds' | 'timeout_seconds';
type Deadline = FixedDeadline | 'idle_seconds';

const MISSING: Record<Deadline, string> = {
  stream_connect_seconds: 'No response headers',
  first_token_seconds: 'No first token',
  idle_seconds: 'No data',
  timeout_seconds: 'No complete answer',
};

/** The four time limits of one attempt. A limit of 0 is none. */
export class Deadlines {
  private readonly clock: Clock;
  private readonly tuning: Tuning;
  private readonly onExpiry: (reason: string) => void;
  private timers?: Map<FixedDeadline, Cancel>;
  private stopSilenceTimer?: Cancel;
  private lastHeard = 0;

  constructor(clock: Clock, tuning: Tuning, onExpiry: (reason: string) => void) {
    this.clock = clock;
    this.tuning = tuning;
    this.onExpiry = onExpiry;
  }

  /** Giving up early is only worth it while `hasAlternative`, which can change during the wait. */
  start(isStream: boolean, hasAlternative: () => boolean): void {
    if (this.tuning.timeout_seconds > 0) this.set('timeout_seconds', () => true);
    this.watchSilence();
    if (!isStream) return;
    this.set('stream_connect_seconds', hasAlternative);
    this.set('first_token_seconds', hasAlternative);
  }

  /** Only notes the time: resetting a timer for each read would cost more than the read. */
  heard(): void {
    this.lastHeard = this.clock.now();
  }

  watchSilence(): void {
    this.heard();
    if (this.tuning.idle_seconds > 0) this.checkSilenceIn(this.tuning.idle_seconds * SECOND);
  }

  ignoreSilence(): void {
    this.stopSilenceTimer?.();
  }

  clear(deadline: FixedDeadline): void {
    this.timers?.get(deadline)?.();
  }

  clearAll(): void {
    this.ignoreSilence();
    if (this.timers) for (const cancel of this.timers.values()) cancel();
  }

  private checkSilenceIn(ms: number): void {
    this.ignoreSilence();
    this.stopSilenceTimer = this.clock.after(ms, () => {
      const leftMs = this.lastHeard + this.tuning.idle_seconds * SECOND - this.clock.now();
      if (leftMs > 0) this.checkSilenceIn(leftMs);
      else this.expire('idle_seconds');
    });
  }

  private set(deadline: FixedDeadline, applies: () => boolean): void {
    if (this.tuning[deadline] === 0) return;
    const cancel = this.clock.after(this.tuning[deadline] * SECOND, () => {
      if (applies()) this.expire(deadline);
    });
    this.timers ??= new Map();
    this.timers.set(deadline, cancel);
  }

  private expire(deadline: Deadline): void {
    this.onExpiry(`${MISSING[deadline]} in ${this.tuning[deadline]} s (${deadline})`);
  }
}
