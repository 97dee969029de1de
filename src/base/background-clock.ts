import type { Cancel, Clock } from './clock';

/** A clock whose timers never keep the process alive, and all end with it. */
export class BackgroundClock implements Clock {
  private readonly clock: Clock;
  private readonly timers = new Set<Cancel>();
  private isClosed = false;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  now(): number {
    return this.clock.now();
  }

  after(ms: number, action: () => void): Cancel {
    if (this.isClosed) return () => {};
    const fire = (): void => {
      this.timers.delete(cancel);
      action();
    };
    const cancel = this.clock.after(ms, fire, { isBackground: true });
    this.timers.add(cancel);
    return () => {
      this.timers.delete(cancel);
      cancel();
    };
  }

  close(): void {
    this.isClosed = true;
    for (const cancel of this.timers) cancel();
    this.timers.clear();
  }
}
