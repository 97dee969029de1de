// The attempt loop: every available target, then the open ones, then a short rate limit waited out.

import { SECOND, sleep } from '../../base/clock';
import type { UsableTarget } from '../../providers/target';
import type { Route } from '../../routing/router';
import type { AttemptResult } from '../attempt/attempt';
import type { RequestRecord } from '../records/request-log';
import type { RepairSearch } from '../repairs/repair-search';
import type { ModelRequest, Outcome, RequestContext } from '../request';
import type { Services } from '../services';
import { backoffMs } from './backoff';
import { brokenAnswerError, rejectionError } from './final-error';
import { Hedge, type HedgeHooks } from './hedge';
import { RemainingTargets } from './remaining-targets';
import { TargetAttempts, type TargetOptions } from './target-attempts';

const MAX_RATE_LIMIT_WAIT_MS = 20 * SECOND;

export class Failover implements RequestContext {
  readonly services: Services;
  readonly request: ModelRequest;
  readonly record: RequestRecord;
  readonly route: Route;
  readonly startedAt: number;
  repairs?: Map<UsableTarget, RepairSearch>;
  private readonly targets: RemainingTargets;

  constructor(
    services: Services,
    request: ModelRequest,
    record: RequestRecord,
    route: Route,
    startedAt: number,
  ) {
    this.services = services;
    this.request = request;
    this.record = record;
    this.route = route;
    this.startedAt = startedAt;
    this.targets = new RemainingTargets(services, request, route.order);
  }

  async run(): Promise<Outcome> {
    const { canaries } = this.services;
    canaries.noteUse(this.request);
    const outcome =
      (await this.tryAvailable()) ??
      (await this.tryWithNotes()) ??
      (await this.tryOpen()) ??
      (await this.waitOutRateLimit()) ??
      (await this.tryWithNotes());
    this.recordSkips();
    canaries.noteUse(this.request);
    return outcome ?? (this.request.signal.aborted ? 'cancelled' : this.targets.finalError());
  }

  private hasRoom({ provider }: UsableTarget): boolean {
    return this.services.health.limiter.waitMs(provider, this.route.estimate) === 0;
  }

  private async tryAvailable(): Promise<Outcome | undefined> {
    const { agent, signal } = this.request;
    const tried: UsableTarget[] = [];
    while (!signal.aborted) {
      const target = this.targets.firstAvailable((one) => !tried.includes(one) && this.hasRoom(one));
      if (!target) {
        if (await this.waitForRoom(tried)) continue;
        return undefined;
      }
      if (agent.config.hedge_after_ms) return this.hedge(agent.config.hedge_after_ms);
      tried.push(target);
      const outcome = this.judge(target, await this.tryTarget(target));
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** False when there is no target to wait for. */
  private async waitForRoom(tried: UsableTarget[]): Promise<boolean> {
    const candidates = this.targets.available().filter((target) => !tried.includes(target));
    if (candidates.length === 0) return false;
    const providers = candidates.map(({ provider }) => provider);
    await this.services.health.limiter.waitForRoom(providers, this.route.estimate, this.request.signal);
    return true;
  }

  private hedge(hedgeAfterMs: number): Promise<Outcome | undefined> {
    const roomFirst = (one: UsableTarget, other: UsableTarget): number =>
      Number(this.hasRoom(other)) - Number(this.hasRoom(one));
    return new Hedge({
      clock: this.services.clock,
      hedgeAfterMs,
      signal: this.request.signal,
      candidates: () => this.targets.available().sort(roomFirst),
      tryTarget: async (target, hedging) => this.judge(target, await this.tryTarget(target, hedging)),
    }).run();
  }

  private tryTarget(target: UsableTarget, hedging?: HedgeHooks): Promise<AttemptResult | undefined> {
    const hasAlternative = (): boolean =>
      this.targets.firstAvailable((other) => other !== target) !== undefined;
    const options = { isLastResort: false, hasAlternative, onFirstToken: hedging?.onFirstToken };
    const request = hedging ? { ...this.request, signal: hedging.signal } : this.request;
    return new TargetAttempts(this, request, target, options).run();
  }

  private async tryAsLastResort(
    target: UsableTarget,
    manner: Omit<TargetOptions, 'isLastResort'>,
  ): Promise<Outcome | undefined> {
    const attempts = new TargetAttempts(this, this.request, target, { isLastResort: true, ...manner });
    return this.judge(target, await attempts.run());
  }

  /** No target that could be asked has taken the attachments, so those that refused them get notes in their place. */
  private async tryWithNotes(): Promise<Outcome | undefined> {
    for (const [target, search] of this.repairs ?? []) {
      if (this.request.signal.aborted || !search.leaveOutAttachments()) continue;
      const outcome = this.services.health.of(target).available
        ? this.judge(target, await this.tryTarget(target))
        : await this.tryAsLastResort(target, { hasAlternative: () => false });
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** A probe that began before this request arrived may be stale news, so it takes two to give up. */
  private async tryOpen(): Promise<Outcome | undefined> {
    const { gate } = this.services;
    const name = this.request.agent.targets.map((target) => target.key).join();
    let failedProbes = 0;
    while (failedProbes < 2 && this.targets.probeable().length > 0 && !this.request.signal.aborted) {
      const leave = gate.enter(name);
      if (leave) {
        try {
          const outcome = await this.probe(() => leave('recovered'));
          if (!outcome && !this.targets.isRequestAtFault) leave('down');
          return outcome;
        } finally {
          leave('inconclusive');
        }
      }
      if ((await gate.result(name, this.request.signal)) === 'down') failedProbes++;
      const outcome = await this.tryAvailable();
      if (outcome) return outcome;
    }
    return undefined;
  }

  private async probe(onFirstToken: () => void): Promise<Outcome | undefined> {
    for (const target of this.targets.probeable()) {
      const hasAlternative = (): boolean => this.targets.probeable().some((other) => other !== target);
      const outcome = await this.tryAsLastResort(target, { hasAlternative, onFirstToken });
      if (outcome) return outcome;
    }
    return undefined;
  }

  private async waitOutRateLimit(): Promise<Outcome | undefined> {
    const { clock, random } = this.services;
    for (let waits = 0; !this.request.signal.aborted; waits++) {
      const [soonest] = this.targets
        .limitedTargets(backoffMs(this.request, waits, random()))
        .filter(({ target }) => waits < target.tuning.max_retries);
      if (!soonest || soonest.freeAt - clock.now() > MAX_RATE_LIMIT_WAIT_MS) return undefined;
      // A timer can fire a moment before the clock shows its time.
      while (clock.now() < soonest.freeAt && !this.request.signal.aborted) {
        await sleep(clock, soonest.freeAt - clock.now(), this.request.signal);
      }
      // Having waited as told, it need not also queue for one of the breaker's probes.
      const outcome = await this.tryAsLastResort(soonest.target, { hasAlternative: () => false });
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Nothing when the request should go on to another target. */
  private judge(target: UsableTarget, result: AttemptResult | undefined): Outcome | undefined {
    if (!result) return undefined;
    const { thread } = this.route;
    const { conversations } = this.services.router;
    if (result.outcome === 'answered' && thread) {
      conversations.answered(thread, target, result.finish.usage?.inputTokens);
    }
    if (result.outcome === 'answered' || result.outcome === 'cancelled') return result.outcome;
    const failure = this.targets.noteFailure(target, result.failure);
    if (result.outcome === 'broken') {
      if (thread) conversations.broke(thread, target);
      return brokenAnswerError(target, failure);
    }
    return failure.isFinal ? rejectionError(target, failure) : undefined;
  }

  private recordSkips(): void {
    const { attempts, skipped } = this.record;
    for (const { target, reason, isOut } of this.route.order) {
      const isAboutIt = (entry: { target: string }): boolean => entry.target === target.id;
      if (attempts.some(isAboutIt) || skipped.some(isAboutIt)) continue;
      const cause = isOut ? reason : this.targets.reasonToSkip(target);
      if (cause === undefined) continue;
      const start_ms = isOut ? 0 : this.services.clock.now() - this.startedAt;
      skipped.push({ target: target.id, reason: cause, start_ms });
    }
  }
}
