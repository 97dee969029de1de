export type Cancel = () => void;

export interface Clock {
  now(): number;
  /** A timer in the background does not keep the process alive. */
  after(ms: number, action: () => void, manner?: { isBackground: boolean }): Cancel;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

// Node fires a longer timer at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  after(ms, action, manner) {
    const timer = setTimeout(action, Math.min(ms, LONGEST_TIMER_MS));
    if (manner?.isBackground) timer.unref();
    return () => clearTimeout(timer);
  },
};

/** Resolves when `subscribe` calls back or the signal aborts, whichever is first. */
export function waitFor(subscribe: (done: () => void) => Cancel, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) {
      resolve();
      return;
    }
    const finish = (): void => {
      unsubscribe();
      signal.removeEventListener('abort', finish);
      resolve();
    };
    const unsubscribe = subscribe(finish);
    signal.addEventListener('abort', finish);
  });
}

/** Ends early, without an error, when the signal aborts. */
export function sleep(clock: Clock, ms: number, signal: AbortSignal): Promise<void> {
  return waitFor((done) => clock.after(ms, done), signal);
}
