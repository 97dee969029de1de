import { type Clock, HOUR, MINUTE, sleep } from '../base/clock';
import type { Departure } from '../server/owner/departure';

const IDLE_LIMIT_MS = 24 * HOUR;
const CHECK_MS = 10 * MINUTE;

/** Resolves after a day with no model request, or when the signal aborts. Time asleep does not count. */
export async function untilIdle(
  traffic: Pick<Departure, 'requestsSeen' | 'isQuiet'>,
  clock: Clock,
  signal: AbortSignal,
): Promise<void> {
  let idleMs = 0;
  while (idleMs < IDLE_LIMIT_MS && !signal.aborted) {
    const { requestsSeen } = traffic;
    await sleep(clock, CHECK_MS, signal);
    idleMs = traffic.requestsSeen === requestsSeen && traffic.isQuiet() ? idleMs + CHECK_MS : 0;
  }
}
