// Where each target of one request stands: what is left to try, and what to say when nothing is.
import { type Failure, isAboutKey, isAboutRequest } from '../../health/failure';
import { type ClientError, cannotContinue } from '../../protocols/client-error';
import { isUsable, type Target, type UsableTarget } from '../../providers/target';
import type { Ranked } from '../../routing/strategies/strategy';
import type { ModelRequest } from '../request';
import type { Services } from '../services';
import { allFailedError, compactionError, rejectionError, type Setback } from './final-error';

export class RemainingTargets {
  private readonly services: Services;
  private readonly request: ModelRequest;
  private readonly order: Ranked[];
  /** The latest failure of each target that was tried, in the order that they were first tried. */
  private readonly failures = new Map<UsableTarget, Failure>();
  /** The largest window that the conversation is known not to fit. */
  private outgrownContext = 0;

  constructor(services: Services, request: ModelRequest, order: Ranked[]) {
    this.services = services;
    this.request = request;
    this.order = order;
  }

  private get probesOpenTargets(): boolean {
    return this.request.agentSet.config.governance.when_all_open === 'probe';
  }

  get isRequestAtFault(): boolean {
    return [...this.failures.values()].some(({ kind }) => isAboutRequest(kind));
  }

  /** The first target that is untried, available and wanted. */
  firstAvailable(isWanted: (target: UsableTarget) => boolean): UsableTarget | undefined {
    for (const { target } of this.order) {
      if (this.isUntried(target) && isWanted(target) && this.isAvailable(target)) return target;
    }
    return undefined;
  }

  available(): UsableTarget[] {
    return this.untried().filter((target) => this.isAvailable(target));
  }

  probeable(): UsableTarget[] {
    const { health, clock } = this.services;
    return this.untried().filter(
      (target) =>
        (this.probesOpenTargets || this.onlyAwaitsCanary(target)) && health.quietUntil(target) <= clock.now(),
    );
  }

  /** The targets under a rate limit, soonest first. One that stated no end is free after the backoff. */
  limitedTargets(backoffMs: number): { target: UsableTarget; freeAt: number }[] {
    const { health, clock } = this.services;
    const tried = [...this.failures].filter(
      ([, { kind, forbidsRetry }]) => kind === 'rate_limit' && !forbidsRetry,
    );
    const earliestFor = (target: UsableTarget): number => {
      const failure = this.failures.get(target);
      return failure && failure.waitMs === undefined ? clock.now() + backoffMs : 0;
    };
    const held = this.untried().filter((target) => {
      const { cause } = health.of(target);
      return this.probesOpenTargets && cause?.kind === 'rate_limit' && cause.quietUntil !== undefined;
    });
    return [...tried.map(([target]) => target), ...held]
      .map((target) => ({ target, freeAt: Math.max(this.freeAt(target), earliestFor(target)) }))
      .sort((one, other) => one.freeAt - other.freeAt);
  }

  /** Gives the failure as it counts for the whole pool of keys. */
  noteFailure(target: UsableTarget, last: Failure): Failure {
    const failure = this.failureOfPool(target, last);
    this.failures.set(target, failure);
    if (failure.kind === 'overflow') {
      this.outgrownContext = Math.max(this.outgrownContext, target.facts.maxContext ?? 0);
    }
    return failure;
  }

  /** Nothing for a target that could have been tried. */
  reasonToSkip(target: Target): string | undefined {
    return this.isOutgrown(target) || !this.isAvailable(target) ? this.setbackOf(target).reason : undefined;
  }

  finalError(): ClientError {
    const failures = [...this.failures];
    // Compacting lets the work go on, whatever is wrong with the other targets.
    const overflow = failures.findLast(([, { kind }]) => kind === 'overflow');
    if (overflow) return compactionError(...overflow, this.request.incoming);
    const sent = failures.filter(([, { status, kind }]) => status !== undefined || kind !== 'refusal');
    const told = sent.length > 0 || this.untried().length > 0 ? sent : failures;
    const refusal = told.find(([, { kind }]) => isAboutRequest(kind));
    // A target that failed after the last refusal might have taken the request, so the client should retry.
    const last = told.findLast(([, { kind }]) => kind !== 'auth' && kind !== 'not_found' && kind !== 'quota');
    if (refusal && last && isAboutRequest(last[1].kind)) return rejectionError(...refusal);
    const setbacks = this.order.map(({ target }) => this.setbackOf(target));
    const error = allFailedError(this.request.agent.name, setbacks, this.services.clock.now());
    if (this.order.length === 1) error.details.original = failures[0]?.[1].original;
    // A rate limit passes. Any other failure is one that a fallback would hide, given the whole conversation.
    if (this.request.incoming.conversation.continues === undefined || error.status === 429) return error;
    return cannotContinue(
      `Only the target that stored the previous response can continue it. ${error.message}.`,
    );
  }

  private isOutgrown(target: Target): boolean {
    return this.outgrownContext > 0 && (target.facts.maxContext ?? Infinity) <= this.outgrownContext;
  }

  private isUntried(target: Target): target is UsableTarget {
    return isUsable(target) && !this.failures.has(target) && !this.isOutgrown(target);
  }

  private untried(): UsableTarget[] {
    return this.order.map(({ target }) => target).filter((target) => this.isUntried(target));
  }

  /** Its breaker is not open: it is passed over only while another target could answer. */
  private onlyAwaitsCanary(target: Target): boolean {
    const { cause, retryAt } = this.services.health.of(target);
    return cause?.awaitsCanary === true && retryAt === undefined;
  }

  private isAvailable(target: Target): boolean {
    return this.services.health.of(target).available;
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
    return { kind: 'rate_limit', reason: cause.reason, status: 429, waitMs, forbidsRetry: last.forbidsRetry };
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
}
