import { type Clock, HOUR, MINUTE, sleep } from '../base/clock';
import type { App } from '../server/app';

const IDLE_LIMIT_MS = 24 * HOUR;
const CHECK_MS = 10 * MINUTE;

/** Resolves after a day with no model request, or when the signal aborts. Time asleep does not count. */
export async function untilIdle(traffic: App['inFlight'], clock: Clock, signal: AbortSignal): Promise<void> {
  let idleMs = 0;
  while (idleMs < IDLE_LIMIT_MS && !signal.aborted) {
    const { begun } = traffic;
    await sleep(clock, CHECK_MS, signal);
    idleMs = traffic.begun === begun && traffic.requests === 0 ? idleMs + CHECK_MS : 0;
  }
}
