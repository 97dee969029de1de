import { type Cancel, type Clock, SECOND } from '../base/clock';
import type { Tuning } from '../config/schema/tuning';

type Deadline = Extract<
  keyof Tuning,
  'stream_connect_seconds' | 'first_token_seconds' | 'idle_seconds' | 'timeout_seconds'
>;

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
  private readonly timers = new Map<Deadline, Cancel>();
  private lastHeard = 0;

  constructor(clock: Clock, tuning: Tuning, onExpiry: (reason: string) => void) {
    this.clock = clock;
    this.tuning = tuning;
    this.onExpiry = onExpiry;
  }

  /** Giving up early is only worth it while `hasAlternative`, which can change during the wait. */
  start(isStream: boolean, hasAlternative: () => boolean): void {
    this.set('timeout_seconds', () => true);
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
    this.checkSilence();
  }

  clear(deadline: Deadline): void {
    this.timers.get(deadline)?.();
    this.timers.delete(deadline);
  }

  clearAll(): void {
    for (const deadline of this.timers.keys()) this.clear(deadline);
  }

  private checkSilence(): void {
    const left = (): number => this.lastHeard + this.tuning.idle_seconds * SECOND - this.clock.now();
    const isSilent = (): boolean => {
      if (left() <= 0) return true;
      this.checkSilence();
      return false;
    };
    this.set('idle_seconds', isSilent, left());
  }

  private set(deadline: Deadline, applies: () => boolean, ms = this.tuning[deadline] * SECOND): void {
    if (this.tuning[deadline] === 0) return;
    const expire = (): void => {
      if (applies()) this.onExpiry(`${MISSING[deadline]} in ${this.tuning[deadline]} s (${deadline})`);
    };
    this.timers.set(deadline, this.clock.after(ms, expire));
  }
}
