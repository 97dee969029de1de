// The attempt loop: every available target, then the open ones, then a short rate limit waited out.
import { SECOND, sleep } from '../base/clock';
import { type Failure, isAboutKey, isAboutRequest } from '../health/failure';
import { type ClientError, cannotContinue } from '../protocols/client-error';
import { isUsable, type Target, type UsableTarget } from '../providers/target';
import type { Route } from '../routing/router';
import {
  allFailedError,
  brokenAnswerError,
  compactionError,
  rejectionError,
  type Setback,
} from './final-error';
import type { Job, Outcome } from './job';
import { type Lane, Race } from './race';
import { offsetIn, type RequestRecord } from './request-log';
import type { Services } from './services';
import { Visit, type VisitOptions } from './visit';

const MAX_RATE_LIMIT_WAIT_MS = 20 * SECOND;

export class Dispatch {
  private readonly services: Services;
  private readonly job: Job;
  private readonly record: RequestRecord;
  private readonly route: Route;
  private readonly chain: Target[];
  /** The latest failure of each target that was tried, in the order that they were first tried. */
  private readonly failures = new Map<UsableTarget, Failure>();
  /** The largest window that the conversation is known not to fit. */
  private outgrownContext = 0;

  constructor(services: Services, job: Job, record: RequestRecord, route: Route) {
    this.services = services;
    this.job = job;
    this.record = record;
    this.route = route;
    this.chain = route.order.map(({ target }) => target);
  }

  async run(): Promise<Outcome> {
    const outcome = (await this.tryAvailable()) ?? (await this.tryOpen()) ?? (await this.waitOutRateLimit());
    this.recordSkips();
    return outcome ?? (this.job.signal.aborted ? 'cancelled' : this.finalError());
  }

  private get probesOpenTargets(): boolean {
    return this.job.roster.config.governance.when_all_open === 'probe';
  }

  private untried(): UsableTarget[] {
    const mayFit = (target: Target): boolean => (target.facts.maxContext ?? Infinity) > this.outgrownContext;
    return this.chain.filter(isUsable).filter((target) => !this.failures.has(target) && mayFit(target));
  }

  private isAvailable(target: Target): boolean {
    return this.services.health.of(target).available;
  }

  private available(): UsableTarget[] {
    return this.untried().filter((target) => this.isAvailable(target));
  }

  private async tryAvailable(): Promise<Outcome | undefined> {
    const { agent, signal } = this.job;
    const visit = (target: UsableTarget, lane?: Lane): Promise<Outcome | undefined> => {
      const hasAlternative = (): boolean => this.available().some((other) => other !== target);
      const options = { isLastResort: false, hasAlternative, onFirstToken: lane?.onFirstToken };
      return this.visit(target, options, lane?.signal);
    };
    const hedgeAfterMs = agent.config.hedge_after_ms;
    const { limiter } = this.services.health;
    const { estimate } = this.route;
    const hasRoom = ({ provider }: UsableTarget): boolean => limiter.waitMs(provider, estimate) === 0;
    const roomFirst = (): UsableTarget[] =>
      this.available().sort((one, other) => Number(hasRoom(other)) - Number(hasRoom(one)));
    const visited = new Set<Target>();
    while (!signal.aborted) {
      const candidates = this.available().filter((target) => !visited.has(target));
      if (candidates.length === 0) return undefined;
      const target = candidates.find(hasRoom);
      if (!target) {
        await limiter.waitForRoom(
          candidates.map(({ provider }) => provider),
          estimate,
          signal,
        );
        continue;
      }
      if (hedgeAfterMs) {
        const { clock } = this.services;
        return new Race({ clock, hedgeAfterMs, signal, candidates: roomFirst, visit }).run();
      }
      visited.add(target);
      const outcome = await visit(target);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** A probe that began before this request arrived may be stale news, so it takes two to give up. */
  private async tryOpen(): Promise<Outcome | undefined> {
    const { gate } = this.services;
    const name = this.job.agent.targets.map((target) => target.key).join();
    let failedProbes = 0;
    while (
      this.probesOpenTargets &&
      failedProbes < 2 &&
      this.probeable().length > 0 &&
      !this.job.signal.aborted
    ) {
      const leave = gate.enter(name);
      if (leave) {
        try {
          const outcome = await this.probe(() => leave('recovered'));
          const isRequestAtFault = [...this.failures.values()].some(({ kind }) => isAboutRequest(kind));
          if (!outcome && !isRequestAtFault) leave('down');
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

  private probeable(): UsableTarget[] {
    const { health, clock } = this.services;
    return this.untried().filter((target) => health.quietUntil(target) <= clock.now());
  }

  private async probe(onFirstToken: () => void): Promise<Outcome | undefined> {
    for (const target of this.probeable()) {
      const hasAlternative = (): boolean => this.probeable().some((other) => other !== target);
      const outcome = await this.visit(target, { isLastResort: true, hasAlternative, onFirstToken });
      if (outcome) return outcome;
    }
    return undefined;
  }

  private async waitOutRateLimit(): Promise<Outcome | undefined> {
    const { clock } = this.services;
    for (let waits = 0; !this.job.signal.aborted; waits++) {
      const [soonest] = this.limitedTargets().filter(({ target }) => waits < target.tuning.max_retries);
      if (!soonest || soonest.freeAt - clock.now() > MAX_RATE_LIMIT_WAIT_MS) return undefined;
      // A timer can fire a moment before the clock shows its time.
      while (clock.now() < soonest.freeAt && !this.job.signal.aborted) {
        await sleep(clock, soonest.freeAt - clock.now(), this.job.signal);
      }
      // Having waited as told, it need not also queue for one of the breaker's probes.
      const outcome = await this.visit(soonest.target, { isLastResort: true, hasAlternative: () => false });
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** The targets under a rate limit with a stated end, soonest first. */
  private limitedTargets(): { target: UsableTarget; freeAt: number }[] {
    const { health } = this.services;
    const tried = [...this.failures].filter(
      ([, { kind, waitMs }]) => kind === 'rate_limit' && waitMs !== undefined,
    );
    const held = this.untried().filter((target) => {
      const { cause } = health.of(target);
      return this.probesOpenTargets && cause?.kind === 'rate_limit' && cause.quietUntil !== undefined;
    });
    return [...tried.map(([target]) => target), ...held]
      .map((target) => ({ target, freeAt: this.freeAt(target) }))
      .sort((one, other) => one.freeAt - other.freeAt);
  }

  /** A pool's refused key could be sent sooner, but the limited one is the key that will work. */
  private freeAt(target: UsableTarget): number {
    const { health } = this.services;
    const { cause } = health.of(target);
    const limitEnd = cause?.kind === 'rate_limit' ? cause.quietUntil : undefined;
    return Math.max(health.quietUntil(target), limitEnd ?? 0);
  }

  /** A pool stands as well as its best key: while one is only rate limited, the last key's fate is beside the point. */
  private failureOfPool(target: UsableTarget, last: Failure): Failure {
    const { health, clock } = this.services;
    const { cause } = health.of(target);
    if (!isAboutKey(last.kind) || cause?.kind !== 'rate_limit') return last;
    const waitMs = cause.quietUntil === undefined ? last.waitMs : cause.quietUntil - clock.now();
    return { kind: 'rate_limit', reason: cause.reason, status: 429, waitMs };
  }

  /** Nothing when the request should go on to another target. */
  private async visit(
    target: UsableTarget,
    manner: Omit<VisitOptions, 'estimate'>,
    signal?: AbortSignal,
  ): Promise<Outcome | undefined> {
    const job = signal ? { ...this.job, signal } : this.job;
    const options = { ...manner, estimate: this.route.estimate };
    const result = await new Visit(this.services, job, this.record, target, options).run();
    if (!result) return undefined;
    if (result.outcome === 'answered') this.route.answered(target, result.finish.usage?.inputTokens);
    if (result.outcome === 'answered' || result.outcome === 'cancelled') return result.outcome;
    const failure = this.failureOfPool(target, result.failure);
    this.failures.set(target, failure);
    if (result.outcome === 'broken') {
      this.route.broke(target);
      return brokenAnswerError(target, failure);
    }
    if (failure.kind === 'overflow')
      this.outgrownContext = Math.max(this.outgrownContext, target.facts.maxContext ?? 0);
    return failure.kind === 'bad_request' ? rejectionError(target, failure) : undefined;
  }

  private setbackOf(target: Target): Setback {
    const { health } = this.services;
    const { cause, retryAt = 0 } = health.of(target);
    const failure = isUsable(target) ? this.failures.get(target) : undefined;
    const { kind, reason } = failure ??
      cause ?? { kind: 'overflow', reason: 'Its context window is too small' };
    const hasKnownEnd = cause?.quietUntil !== undefined;
    const nextSend = this.probesOpenTargets && isUsable(target) ? this.freeAt(target) : retryAt;
    const askedWait = this.services.clock.now() + (kind === 'outage' ? (failure?.waitMs ?? 0) : 0);
    return { target, kind, reason, hasKnownEnd, retryAt: Math.max(nextSend, askedWait) };
  }

  private recordSkips(): void {
    const { attempts, skipped } = this.record;
    const mentioned = new Set([...attempts, ...skipped].map(({ target }) => target));
    for (const { target, reason, isOut } of this.route.order) {
      if (mentioned.has(target.id)) continue;
      const isTooSmall = (target.facts.maxContext ?? Infinity) <= this.outgrownContext;
      if (isOut) {
        skipped.push({ target: target.id, reason, start_ms: 0 });
      } else if (isTooSmall || !this.isAvailable(target)) {
        const start_ms = offsetIn(this.record, this.services.clock.now());
        skipped.push({ target: target.id, reason: this.setbackOf(target).reason, start_ms });
      }
    }
  }

  private finalError(): ClientError {
    const failures = [...this.failures];
    // Compacting lets the work go on, whatever is wrong with the other targets.
    const overflow = failures.findLast(([, { kind }]) => kind === 'overflow');
    if (overflow) return compactionError(...overflow, this.job.request);
    const sent = failures.filter(([, { status, kind }]) => status !== undefined || kind !== 'refusal');
    const last = sent.at(-1) ?? (this.untried().length === 0 ? failures.at(-1) : undefined);
    if (last && isAboutRequest(last[1].kind)) return rejectionError(...last);
    const setbacks = this.chain.map((target) => this.setbackOf(target));
    const error = allFailedError(this.job.agent.name, setbacks, this.services.clock.now());
    // A rate limit passes. Any other failure is one that a fallback would hide, given the whole conversation.
    if (this.job.request.conversation.continues === undefined || error.status === 429) return error;
    return cannotContinue(
      `Only the target that stored the previous response can continue it. ${error.message}.`,
    );
  }
}
