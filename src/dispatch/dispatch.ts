// The attempt loop: every available target, then the open ones, then a short rate limit waited out.
import { SECOND, sleep } from '../base/clock';
import type { UsableTarget } from '../providers/target';
import type { Route } from '../routing/router';
import type { AttemptResult } from './attempt';
import { Chain } from './chain';
import { brokenAnswerError, rejectionError } from './final-error';
import type { Job, Journey, Outcome } from './job';
import { type Lane, Race } from './race';
import type { RequestRecord } from './request-log';
import type { Services } from './services';
import { Visit, type VisitOptions } from './visit';

const MAX_RATE_LIMIT_WAIT_MS = 20 * SECOND;

export class Dispatch implements Journey {
  readonly services: Services;
  readonly job: Job;
  readonly record: RequestRecord;
  readonly route: Route;
  readonly startedAt: number;
  private readonly chain: Chain;

  constructor(services: Services, job: Job, record: RequestRecord, route: Route, startedAt: number) {
    this.services = services;
    this.job = job;
    this.record = record;
    this.route = route;
    this.startedAt = startedAt;
    this.chain = new Chain(services, job, route.order);
  }

  async run(): Promise<Outcome> {
    const outcome = (await this.tryAvailable()) ?? (await this.tryOpen()) ?? (await this.waitOutRateLimit());
    this.recordSkips();
    return outcome ?? (this.job.signal.aborted ? 'cancelled' : this.chain.finalError());
  }

  private hasRoom({ provider }: UsableTarget): boolean {
    return this.services.health.limiter.waitMs(provider, this.route.estimate) === 0;
  }

  private async tryAvailable(): Promise<Outcome | undefined> {
    const { agent, signal } = this.job;
    const visited: UsableTarget[] = [];
    while (!signal.aborted) {
      const target = this.chain.firstAvailable((one) => !visited.includes(one) && this.hasRoom(one));
      if (!target) {
        if (await this.waitForRoom(visited)) continue;
        return undefined;
      }
      if (agent.config.hedge_after_ms) return this.race(agent.config.hedge_after_ms);
      visited.push(target);
      const outcome = this.judge(target, await this.visitAvailable(target));
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** False when there is no target to wait for. */
  private async waitForRoom(visited: UsableTarget[]): Promise<boolean> {
    const candidates = this.chain.available().filter((target) => !visited.includes(target));
    if (candidates.length === 0) return false;
    const providers = candidates.map(({ provider }) => provider);
    await this.services.health.limiter.waitForRoom(providers, this.route.estimate, this.job.signal);
    return true;
  }

  private race(hedgeAfterMs: number): Promise<Outcome | undefined> {
    const roomFirst = (one: UsableTarget, other: UsableTarget): number =>
      Number(this.hasRoom(other)) - Number(this.hasRoom(one));
    return new Race({
      clock: this.services.clock,
      hedgeAfterMs,
      signal: this.job.signal,
      candidates: () => this.chain.available().sort(roomFirst),
      visit: async (target, lane) => this.judge(target, await this.visitAvailable(target, lane)),
    }).run();
  }

  private visitAvailable(target: UsableTarget, lane?: Lane): Promise<AttemptResult | undefined> {
    const hasAlternative = (): boolean =>
      this.chain.firstAvailable((other) => other !== target) !== undefined;
    const options = { isLastResort: false, hasAlternative, onFirstToken: lane?.onFirstToken };
    const job = lane ? { ...this.job, signal: lane.signal } : this.job;
    return new Visit(this, job, target, options).run();
  }

  private async visitAsLastResort(
    target: UsableTarget,
    manner: Omit<VisitOptions, 'isLastResort'>,
  ): Promise<Outcome | undefined> {
    const visit = new Visit(this, this.job, target, { isLastResort: true, ...manner });
    return this.judge(target, await visit.run());
  }

  /** A probe that began before this request arrived may be stale news, so it takes two to give up. */
  private async tryOpen(): Promise<Outcome | undefined> {
    const { gate } = this.services;
    const name = this.job.agent.targets.map((target) => target.key).join();
    let failedProbes = 0;
    while (
      this.chain.probesOpenTargets &&
      failedProbes < 2 &&
      this.chain.probeable().length > 0 &&
      !this.job.signal.aborted
    ) {
      const leave = gate.enter(name);
      if (leave) {
        try {
          const outcome = await this.probe(() => leave('recovered'));
          if (!outcome && !this.chain.isRequestAtFault) leave('down');
          return outcome;
        } finally {
          leave('inconclusive');
        }
      }
      if ((await gate.verdict(name, this.job.signal)) === 'down') failedProbes++;
      const outcome = await this.tryAvailable();
      if (outcome) return outcome;
    }
    return undefined;
  }

  private async probe(onFirstToken: () => void): Promise<Outcome | undefined> {
    for (const target of this.chain.probeable()) {
      const hasAlternative = (): boolean => this.chain.probeable().some((other) => other !== target);
      const outcome = await this.visitAsLastResort(target, { hasAlternative, onFirstToken });
      if (outcome) return outcome;
    }
    return undefined;
  }

  private async waitOutRateLimit(): Promise<Outcome | undefined> {
    const { clock } = this.services;
    for (let waits = 0; !this.job.signal.aborted; waits++) {
      const [soonest] = this.chain.limitedTargets().filter(({ target }) => waits < target.tuning.max_retries);
      if (!soonest || soonest.freeAt - clock.now() > MAX_RATE_LIMIT_WAIT_MS) return undefined;
      // A timer can fire a moment before the clock shows its time.
      while (clock.now() < soonest.freeAt && !this.job.signal.aborted) {
        await sleep(clock, soonest.freeAt - clock.now(), this.job.signal);
      }
      // Having waited as told, it need not also queue for one of the breaker's probes.
      const outcome = await this.visitAsLastResort(soonest.target, { hasAlternative: () => false });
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
    const failure = this.chain.noteFailure(target, result.failure);
    if (result.outcome === 'broken') {
      if (thread) conversations.broke(thread, target);
      return brokenAnswerError(target, failure);
    }
    return failure.kind === 'bad_request' ? rejectionError(target, failure) : undefined;
  }

  private recordSkips(): void {
    const { attempts, skipped } = this.record;
    for (const { target, reason, isOut } of this.route.order) {
      const isAboutIt = (entry: { target: string }): boolean => entry.target === target.id;
      if (attempts.some(isAboutIt) || skipped.some(isAboutIt)) continue;
      const cause = isOut ? reason : this.chain.reasonToSkip(target);
      if (cause === undefined) continue;
      const start_ms = isOut ? 0 : this.services.clock.now() - this.startedAt;
      skipped.push({ target: target.id, reason: cause, start_ms });
    }
  }
}
