import { type Cancel, type Clock, SECOND } from '../../base/clock';
import { afterDeadline } from '../../base/deadline';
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

/** Keep-alives with no content stretch a silence to this many times `idle_seconds`. */
const KEEP_ALIVE_FACTOR = 2;

/** The four time limits of one attempt. A limit of 0 is none. */
export class Deadlines {
  private readonly clock: Clock;
  private readonly tuning: Tuning;
  private readonly onExpiry: (reason: string) => void;
  private timers?: Map<FixedDeadline, Cancel>;
  private stopSilenceTimer?: Cancel;
  private lastHeard = 0;
  private lastContent = 0;
  private hasContent = false;
  private isIgnoringSilence = false;

  constructor(clock: Clock, tuning: Tuning, onExpiry: (reason: string) => void) {
    this.clock = clock;
    this.tuning = tuning;
    this.onExpiry = onExpiry;
  }

  /** Giving up early is only worth it while `hasAlternative`, which can change during the wait. */
  start(isStream: boolean, hasAlternative: () => boolean, mayHoldHeaders?: () => boolean): void {
    if (this.tuning.timeout_seconds > 0) this.set('timeout_seconds', () => true);
    this.watchSilence();
    if (!isStream) return;
    this.set('stream_connect_seconds', () => hasAlternative() && !mayHoldHeaders?.());
    this.set('first_token_seconds', hasAlternative);
  }

  /** Only notes the time: resetting a timer for each read would cost more than the read. */
  heard(): void {
    this.lastHeard = this.clock.now();
  }

  /** What was just heard was more than headers or a keep-alive. */
  heardContent(): void {
    this.lastContent = this.lastHeard;
    this.hasContent = true;
  }

  /** Before any content, keep-alives may come from a gateway whose model is down, so they don't count. */
  get silentSince(): number | undefined {
    if (this.isIgnoringSilence) return undefined;
    return this.hasContent ? this.lastHeard : this.lastContent;
  }

  watchSilence(): void {
    this.heard();
    this.lastContent = this.lastHeard;
    this.isIgnoringSilence = false;
    if (this.tuning.idle_seconds > 0) this.checkSilenceIn(this.tuning.idle_seconds * SECOND);
  }

  ignoreSilence(): void {
    this.isIgnoringSilence = true;
    this.stopSilenceTimer?.();
  }

  clear(deadline: FixedDeadline): void {
    this.timers?.get(deadline)?.();
  }

  clearAll(): void {
    this.stopSilenceTimer?.();
    if (this.timers) for (const cancel of this.timers.values()) cancel();
  }

  private checkSilenceIn(ms: number): void {
    this.stopSilenceTimer?.();
    this.stopSilenceTimer = afterDeadline(this.clock, ms, () => this.checkSilence());
  }

  private checkSilence(): void {
    const now = this.clock.now();
    const stallSeconds = KEEP_ALIVE_FACTOR * this.tuning.idle_seconds;
    const idleAt = this.lastHeard + this.tuning.idle_seconds * SECOND;
    const stalledAt = this.lastContent + stallSeconds * SECOND;
    if (now >= idleAt) this.expire('idle_seconds');
    else if (now >= stalledAt) this.onExpiry(`Only keep-alives in ${stallSeconds} s (twice idle_seconds)`);
    else this.checkSilenceIn(Math.min(idleAt, stalledAt) - now);
  }

  private set(deadline: FixedDeadline, applies: () => boolean): void {
    if (this.tuning[deadline] === 0) return;
    const cancel = afterDeadline(this.clock, this.tuning[deadline] * SECOND, () => {
      if (applies()) this.expire(deadline);
    });
    this.timers ??= new Map();
    this.timers.set(deadline, cancel);
  }

  private expire(deadline: Deadline): void {
    this.onExpiry(`${MISSING[deadline]} in ${this.tuning[deadline]} s (${deadline})`);
  }
}
