// When canaries are sent, and how long they are given. `npm run simulate -- --canaries` shows the outcome.
import { HOUR, MINUTE, SECOND } from '../../base/clock';
import type { LatencyWindow } from '../../health/latency';
import type { Pulse } from '../../health/pulses';

export const SCHEDULE = {
  /** The shortest silence that prompts a canary, and how many times the usual wait is unusual. */
  leastSilenceMs: 4 * SECOND,
  silenceFactor: 2.5,
  /** The same, once the answer has begun. It is also the least time between canaries in one silence. */
  pauseMs: 15 * SECOND,
  /** The least time that a canary is given, and how many times the usual wait. */
  leastPatienceMs: 7 * SECOND,
  patienceFactor: 3.5,
  /** The share of that time after which a second one goes, since one may be slow by chance. */
  secondOpinionAt: 0.5,
  /** Between canaries to a target that is out. */
  recheckMs: 30 * SECOND,
  /** How long an agent counts as in use after a request. */
  inUseMs: 2 * MINUTE,
  /** Each false hope multiplies the time before a canary may end a cooldown. */
  distrustFactor: 4,
};

/** Stands in until the target has been measured. */
const ASSUMED_WAIT_MS = 2 * SECOND;
/** However slow a target usually is, neither its silence nor its canary is given longer for that. */
const LONGEST_USUAL_MS = 30 * SECOND;
const LONGEST_REPEAT_MS = MINUTE;
const LONGEST_PATIENCE_MS = 2 * MINUTE;
const SLOW_ANSWER_FACTOR = 3;
const SLOW_ANSWER_MEMORY_MS = HOUR;

function clamp(ms: number, least: number, most: number): number {
  return Math.min(Math.max(ms, least), most);
}

/** A wait for the first token that is unusually long for this target. */
export function unusualSilenceMs(latency: LatencyWindow | undefined, now: number): number {
  const usualMs = latency?.quantile(now, 0.5) ?? ASSUMED_WAIT_MS;
  return clamp(usualMs * SCHEDULE.silenceFactor, SCHEDULE.leastSilenceMs, LONGEST_USUAL_MS);
}

/** A model that thinks for long is asked ever more seldom. */
export function repeatAfterMs(silentMs: number): number {
  return clamp(silentMs / 2, SCHEDULE.pauseMs, LONGEST_REPEAT_MS);
}

/** How long a canary may go unanswered before the target counts as down. */
export function patienceMs({ slowAnswer }: Pulse, latency: LatencyWindow | undefined, now: number): number {
  // A canary needs no thought, so it is like the quicker starts, and not at all like a whole answer.
  const firstTokenMs = latency?.current(now)[0]?.streamed ? latency.quantile(now, 0.25) : undefined;
  const usualMs = (firstTokenMs ?? ASSUMED_WAIT_MS) * SCHEDULE.patienceFactor;
  const patience = clamp(usualMs, SCHEDULE.leastPatienceMs, LONGEST_USUAL_MS);
  if (!slowAnswer || now - slowAnswer.at > SLOW_ANSWER_MEMORY_MS) return patience;
  return clamp(slowAnswer.ms * SLOW_ANSWER_FACTOR, patience, LONGEST_PATIENCE_MS);
}

/** A canary stays open past its verdict, since a late answer shows that the verdict was hasty. */
export function lifeMs(patience: number): number {
  return Math.max(2 * patience, MINUTE);
}

/** One canary that was slow while the target answered others teaches nothing. */
export function noteAnswerTime(pulse: Pulse, sentAt: number, now: number): void {
  const ms = now - sentAt;
  if (ms >= SCHEDULE.leastPatienceMs && pulse.heardAt < sentAt) pulse.slowAnswer = { ms, at: now };
}

/** From when an answered canary may end a cooldown. */
export function trustedFrom({ failedAt, falseHopes }: Pulse): number {
  return falseHopes === 0 ? 0 : failedAt + SCHEDULE.recheckMs * SCHEDULE.distrustFactor ** falseHopes;
}
