import { setImmediate as nextTurn } from 'node:timers/promises';

/** Time that passes only when a test says so. */
export class FakeClock {
  private time = Date.parse('2026-01-15T09:00:00Z');
  private timers = new Set<{ dueAt: number; ms: number; action: () => void }>();

  now = () => this.time;

  after = (ms: number, action: () => void) => {
    const timer = { dueAt: this.time + ms, ms, action };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  };

  /** The lengths of the timers that are running, as they were asked for. */
  get pending() {
    return [...this.timers].map(({ ms }) => ms);
  }

  async advance(ms: number) {
    const end = this.time + ms;
    for (let timer = this.soonest(); timer && timer.dueAt <= end; timer = this.soonest()) {
      this.timers.delete(timer);
      this.time = Math.max(this.time, timer.dueAt);
      timer.action();
      await nextTurn();
    }
    this.time = end;
  }

  private soonest() {
    return [...this.timers].sort((one, other) => one.dueAt - other.dueAt)[0];
  }
}
