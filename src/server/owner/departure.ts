// How a proxy is asked to go: to stop, or to leave its port and its store to a successor without losing a request.
import { setTimeout as delay } from 'node:timers/promises';
import { SECOND } from '../../base/clock';

/** `between-requests` waits until no answer is on its way. `at-once` is for a proxy that must end anyway. */
export type HandOverTiming = 'between-requests' | 'at-once';

const QUIET_PATIENCE_MS = 3 * SECOND;
const LONGEST_HOLD_MS = 500;
const QUIET_POLL_MS = 5;
/** Clients that send one request after another are all being held by then, so none meets a closed port. */
const SETTLE_MS = 100;

export class Departure {
  /** Resolves when whoever runs this proxy should close it. */
  readonly asked: Promise<'stop' | 'hand-over'>;
  /** Absent while no successor is welcome. */
  handOverTiming?: HandOverTiming;
  /** Set while requests must wait. It resolves with whether they now belong to a successor. */
  hold?: Promise<boolean>;
  /** Model requests so far, which tells a proxy that nobody uses from one that is needed. */
  requestsSeen = 0;
  /** It has handed over. */
  hasLeft = false;
  private ask: (reason: 'stop' | 'hand-over') => void = () => {};
  private endHold: (hasLeft: boolean) => void = () => {};
  private hasSuccessor = false;

  constructor(readonly isQuiet: () => boolean) {
    this.asked = new Promise((resolve) => {
      this.ask = resolve;
    });
  }

  stop(): void {
    this.ask('stop');
  }

  /** False when this is no moment for it, or the successor has gone. After true, `handOver` must follow. */
  async prepareHandOver(successorGone: AbortSignal): Promise<boolean> {
    if (this.hasSuccessor) return false;
    this.hasSuccessor = true;
    const mayCutIn = this.handOverTiming === 'at-once';
    if (!mayCutIn) await this.quietWithin(QUIET_PATIENCE_MS);
    this.hold = new Promise((resolve) => {
      this.endHold = resolve;
    });
    // Short requests that overlap never leave a quiet moment, unless new ones wait a little.
    const isReady = mayCutIn || (await this.quietWithin(LONGEST_HOLD_MS));
    if (isReady && !successorGone.aborted) return true;
    this.endHold(false);
    this.hold = undefined;
    this.hasSuccessor = false;
    return false;
  }

  async handOver(): Promise<void> {
    await delay(SETTLE_MS);
    this.hasLeft = true;
    this.ask('hand-over');
    this.endHold(true);
  }

  private async quietWithin(limitMs: number): Promise<boolean> {
    const deadline = performance.now() + limitMs;
    while (!this.isQuiet() && performance.now() < deadline) await delay(QUIET_POLL_MS);
    return this.isQuiet();
  }
}
