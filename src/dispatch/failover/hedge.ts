// Hedging: a late target runs on while the next one starts, and the first token decides between them.
import type { Cancel, Clock } from '../../base/clock';
import type { UsableTarget } from '../../providers/target';
import type { Outcome } from '../request';

/** The reason on the signal of an attempt that lost. */
export const OVERTAKEN = 'Another target answered first';

export interface HedgeHooks {
  signal: AbortSignal;
  onFirstToken(): void;
}

export interface HedgePlan {
  clock: Clock;
  hedgeAfterMs: number;
  signal: AbortSignal;
  /** The targets that are still worth trying, best first. */
  candidates(): UsableTarget[];
  /** Resolves to nothing when the request should go on to another target. */
  tryTarget(target: UsableTarget, hooks: HedgeHooks): Promise<Outcome | undefined>;
}

export class Hedge {
  private readonly plan: HedgePlan;
  private readonly running = new Map<UsableTarget, AbortController>();
  private readonly spent = new Set<UsableTarget>();
  private readonly endings = new Set<Promise<void>>();
  private leader?: UsableTarget;
  private outcome?: Outcome;
  private stopWaiting?: Cancel;
  private thrown?: { error: unknown };

  constructor(plan: HedgePlan) {
    this.plan = plan;
  }

  async run(): Promise<Outcome | undefined> {
    const { signal } = this.plan;
    signal.addEventListener('abort', this.cancelAll);
    this.startNext();
    // A set's iterator also reaches the targets that start meanwhile.
    for (const ending of this.endings) await ending;
    this.stopWaiting?.();
    signal.removeEventListener('abort', this.cancelAll);
    if (this.thrown) throw this.thrown.error;
    return this.outcome;
  }

  private readonly cancelAll = (): void => {
    for (const controller of this.running.values()) controller.abort();
  };

  private startNext(): void {
    const { clock, hedgeAfterMs, signal, candidates } = this.plan;
    this.stopWaiting?.();
    if (this.leader || this.outcome || this.thrown || signal.aborted) return;
    const target = candidates().find((one) => !this.running.has(one) && !this.spent.has(one));
    if (!target) return;
    this.stopWaiting = clock.after(hedgeAfterMs, () => this.startNext());
    this.endings.add(this.runTarget(target));
  }

  private async runTarget(target: UsableTarget): Promise<void> {
    const controller = new AbortController();
    this.running.set(target, controller);
    try {
      const outcome = await this.plan.tryTarget(target, {
        signal: controller.signal,
        onFirstToken: () => this.takeLead(target),
      });
      // A loser stays a candidate, for a held answer can still break.
      if (controller.signal.reason !== OVERTAKEN) this.finish(target, outcome);
    } catch (error) {
      this.thrown = { error };
      this.cancelAll();
    }
    this.running.delete(target);
    this.startNext();
  }

  private takeLead(target: UsableTarget): void {
    this.leader = target;
    for (const [other, controller] of this.running) {
      if (other !== target) controller.abort(OVERTAKEN);
    }
  }

  /** One target's rejection of the request stands only if no other that is running answers it. */
  private finish(target: UsableTarget, outcome: Outcome | undefined): void {
    this.spent.add(target);
    if (this.leader !== target) {
      this.outcome ??= outcome;
      return;
    }
    this.leader = undefined;
    this.outcome = outcome ?? this.outcome;
  }
}
