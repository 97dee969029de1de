import { type Cancel, type Clock, SECOND } from './clock';

const ON_TIME_MS = 50;
/** Timers are this late only when the process was not running. */
const PAUSE_MS = SECOND;
const LEAST_RESPITE_MS = 5 * SECOND;

/**
 * As `clock.after`, for a time limit on somebody else. When this process was paused or busy, their bytes may
 * be waiting unread, so a timer that fires late gives the lost time back first.
 */
export function afterDeadline(clock: Clock, ms: number, action: () => void): Cancel {
  let dueAt = clock.now() + ms;
  let cancel = clock.after(ms, check);
  function check(): void {
    const lateMs = clock.now() - dueAt;
    if (lateMs < ON_TIME_MS) {
      action();
      return;
    }
    const respiteMs = Math.min(lateMs, Math.max(ms, LEAST_RESPITE_MS));
    dueAt = clock.now() + respiteMs;
    cancel = clock.after(respiteMs, lateMs < PAUSE_MS ? action : check);
  }
  return () => cancel();
}
