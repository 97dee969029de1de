import { setImmediate as settle } from 'node:timers/promises';
import type { Cancel, Clock } from '../../src/base/clock';

interface Timer {
  at: number;
  action(): void;
}

/** Time that jumps from one timer to the next, so a day takes a second. */
export class VirtualClock implements Clock {
  private time: number;
  /** Soonest first. */
  private readonly timers: Timer[] = [];

  constructor(start: number) {
    this.time = start;
  }

  now(): number {
    return this.time;
  }

  after(ms: number, action: () => void): Cancel {
    const timer = { at: this.time + Math.ceil(ms), action };
    const later = this.timers.findIndex(({ at }) => at > timer.at);
    this.timers.splice(later === -1 ? this.timers.length : later, 0, timer);
    return () => {
      const index = this.timers.indexOf(timer);
      if (index !== -1) this.timers.splice(index, 1);
    };
  }

  pass(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  /** Fires timers until the work is done. The work must wait for nothing but this clock. */
  async run<Value>(work: Promise<Value>): Promise<Value> {
    let isDone = false;
    const finish = (): void => {
      isDone = true;
    };
    work.then(finish, finish);
    await settle();
    while (!isDone) {
      const timer = this.timers.shift();
      if (!timer) throw new Error('The work waits for something that will never happen.');
      this.time = timer.at;
      timer.action();
      await settle();
    }
    return work;
  }
}
