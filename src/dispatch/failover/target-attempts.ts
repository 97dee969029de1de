// All of one request's attempts on one target: the "then" column of the failure table.

import { SECOND, sleep } from '../../base/clock';
import { hasBudget } from '../../health/budget';
import type { Failure } from '../../health/failure';
import type { Admission } from '../../health/health';
import { UNSUPPORTED } from '../../health/wordings';
import { InexpressibleError } from '../../protocols/client-error';
import type { Credential } from '../../providers/provider';
import type { UsableTarget } from '../../providers/target';
import type { AttemptResult } from '../attempt/attempt';
import { type Outgoing, prepareOutgoing } from '../attempt/build-attempt';
import { sendAttempt } from '../attempt/send-attempt';
import { beginAttempt } from '../records/record-attempt';
import { UsageGuess } from '../records/usage-guess';
import { mayBeRefusal } from '../repairs/refusal';
import { RepairSearch } from '../repairs/repair-search';
import type { ModelRequest, RequestContext } from '../request';
import { backoffMs, MAX_BACKOFF_MS, SLOW_FAILURE_MS } from './backoff';
import { atLocalServer, isLoading, LOADING_PAUSE_MS, noteWindow } from './local-server';

export interface TargetOptions {
  /** Its breaker is open, and it gets one try anyway. */
  isLastResort: boolean;
  hasAlternative(): boolean;
  onFirstToken?(): void;
}

/**
 * A target that lacks another route may chat perfectly well, and counting tokens has rate limits of its own.
 * Neither may keep it from serving chat.
 */
function onRoute({ task }: ModelRequest, failure: Failure): Failure {
  const { kind, status, message = '' } = failure;
  if (!task || kind === 'repairable') return failure;
  const lacksRoute =
    kind === 'not_found' || status === 501 || (kind === 'outage' && UNSUPPORTED.test(message));
  return lacksRoute || task.name === 'count_tokens' ? { ...failure, kind: 'refusal' } : failure;
}

function tokensUsedBy(result: AttemptResult): number | undefined {
  const usage = result.outcome === 'answered' ? result.finish.usage : undefined;
  return usage && usage.inputTokens + usage.outputTokens;
}

export class TargetAttempts {
  private readonly context: RequestContext;
  private readonly request: ModelRequest;
  private readonly target: UsableTarget;
  private readonly options: TargetOptions;
  private readonly spentKeys: Credential[];
  private retries = 0;
  private hasWaitedForLoading = false;
  private lastSentAt = 0;

  constructor(context: RequestContext, request: ModelRequest, target: UsableTarget, options: TargetOptions) {
    this.context = context;
    this.request = request;
    this.target = target;
    this.options = options;
    const { credentials } = target.provider;
    this.spentKeys = request.credentialId ? credentials.filter(({ id }) => id !== request.credentialId) : [];
  }

  /** The last attempt's result; nothing when the target admitted none. */
  async run(): Promise<AttemptResult | undefined> {
    const { health } = this.context.services;
    const { estimate } = this.context.route;
    let result: AttemptResult | undefined;
    while (!this.request.signal.aborted) {
      const admission = health.admit(this.target, this.spentKeys, this.options.isLastResort);
      if (!admission) return result;
      const endTurn = health.limiter.takeTurn(this.target.provider, estimate);
      if (!endTurn) {
        health.released(admission);
        if (result && this.options.hasAlternative()) return result;
        await health.limiter.waitForRoom([this.target.provider], estimate, this.request.signal);
        continue;
      }
      let usedTokens: number | undefined;
      try {
        result = await this.attempt(admission);
        usedTokens = tokensUsedBy(result);
      } finally {
        endTurn(usedTokens);
      }
      if (
        result.outcome !== 'failed' ||
        this.search?.isSpent ||
        !(await this.triesAgain(result.failure, admission))
      )
        return result;
    }
    return { outcome: 'cancelled' };
  }

  private async triesAgain(failure: Failure, { credential }: Admission): Promise<boolean> {
    if (isLoading(failure)) return this.waitForLoading();
    switch (failure.kind) {
      case 'outage':
        return this.backOff(failure);
      case 'rate_limit':
      case 'quota':
      case 'auth':
      case 'not_found':
        this.spentKeys.push(credential);
        return true;
      case 'repairable':
        return true;
      case 'timeout':
      case 'overflow':
      case 'refusal':
      case 'bad_request':
        return false;
    }
  }

  private async waitForLoading(): Promise<boolean> {
    const { services, record, startedAt } = this.context;
    const waitedMs = services.clock.now() - startedAt;
    if (this.options.hasAlternative() || waitedMs > this.target.tuning.stream_connect_seconds * SECOND)
      return false;
    // One line in the log stands for all the polls.
    if (this.hasWaitedForLoading)
      record.attempts.splice(
        record.attempts.findLastIndex(({ target }) => target === this.target.id),
        1,
      );
    this.hasWaitedForLoading = true;
    await sleep(services.clock, LOADING_PAUSE_MS, this.request.signal);
    return true;
  }

  private async backOff({ waitMs = 0, forbidsRetry }: Failure): Promise<boolean> {
    const { clock, health, random } = this.context.services;
    const hasRetry = !this.options.isLastResort && this.retries < this.target.tuning.max_retries;
    if (!hasRetry || forbidsRetry || waitMs > MAX_BACKOFF_MS || !health.of(this.target).available)
      return false;
    if (clock.now() - this.lastSentAt > SLOW_FAILURE_MS && this.options.hasAlternative()) return false;
    const jittered = backoffMs(this.request, this.retries++, random());
    await sleep(clock, Math.max(jittered, waitMs), this.request.signal);
    return true;
  }

  private async attempt(admission: Admission): Promise<AttemptResult> {
    const { context, request, target, options } = this;
    const { services, record } = context;
    let outgoing: Outgoing;
    try {
      outgoing = prepareOutgoing(services, request, admission, this.search);
    } catch (error) {
      services.health.released(admission);
      if (!(error instanceof InexpressibleError)) throw error;
      this.startSearch(admission);
      return this.decline(error);
    }
    const { dropped } = outgoing.prepared;
    const guess = hasBudget(target.provider)
      ? new UsageGuess(services.clock, context.route.estimate, request.incoming.stream)
      : undefined;
    const watch = services.canaries.watch(request, admission);
    const endAttempt = beginAttempt(context, admission, {
      signal: request.signal,
      dropped,
      repairs: outgoing.repairs,
      guess,
      watch,
    });
    this.lastSentAt = services.clock.now();
    const result = await sendAttempt(services, request, admission, outgoing, {
      watch,
      hasAlternative: options.hasAlternative,
      onFirstToken() {
        guess?.noteFirstToken();
        services.health.answering(admission);
        options.onFirstToken?.();
      },
      onCommit() {
        record.target = target.id;
        request.sink.open(target, record.attempts.length);
      },
    });
    if (outgoing.destination.window)
      noteWindow(result, target, outgoing.destination.window, services.windows);
    if (result.outcome === 'failed') result.failure = this.repair(result.failure, outgoing, admission);
    if (result.outcome === 'answered') this.search?.learn(outgoing);
    endAttempt(result);
    return result;
  }

  private get search(): RepairSearch | undefined {
    return this.context.repairs?.get(this.target);
  }

  private startSearch({ credential }: Admission): RepairSearch {
    const search = this.search ?? new RepairSearch(this.context, this.target, credential);
    this.context.repairs ??= new Map();
    this.context.repairs.set(this.target, search);
    return search;
  }

  private repair(given: Failure, outgoing: Outgoing, admission: Admission): Failure {
    const failure = this.request.task?.withoutRoute ? onRoute(this.request, given) : given;
    const local = atLocalServer(failure, this.target, outgoing, this.context.services.windows);
    if (local) return onRoute(this.request, local);
    if (!mayBeRefusal(failure)) return onRoute(this.request, failure);
    return onRoute(
      this.request,
      this.startSearch(admission).refused(failure, outgoing, admission.credential),
    );
  }

  private decline(error: InexpressibleError): AttemptResult {
    const reason = `It can't be sent ${error.message}. ${error.fix}`;
    const { services, record, startedAt } = this.context;
    record.skipped.push({ target: this.target.id, reason, start_ms: services.clock.now() - startedAt });
    return { outcome: 'failed', failure: { kind: 'refusal', reason, code: 'unsupported_by_target' } };
  }
}
