// All of one request's attempts on one target: the "then" column of the failure table.
import { SECOND, sleep } from '../base/clock';
import { hasBudget } from '../health/budget';
import type { Failure } from '../health/failure';
import { UNSUPPORTED } from '../health/find-repair';
import type { Admission } from '../health/health';
import type { EndTurn, TokenEstimate } from '../health/rate-limiter';
import { InexpressibleError } from '../protocols/client-error';
import type { Credential } from '../providers/provider';
import type { UsableTarget } from '../providers/target';
import type { AttemptResult } from './attempt';
import { beginAttempt } from './bookkeeping';
import type { Job } from './job';
import { offsetIn, type RequestRecord } from './request-log';
import { learn, type Outgoing, prepareOutgoing, sendAttempt } from './send-attempt';
import type { Services } from './services';
import { UsageGuess } from './usage-guess';

export interface VisitOptions {
  /** Its breaker is open, and it gets one try anyway. */
  isLastResort: boolean;
  estimate: TokenEstimate;
  hasAlternative(): boolean;
  onFirstToken?(): void;
}

const MAX_BACKOFF_MS = 10 * SECOND;
const MAX_REPAIRS = 6;

/**
 * A target that lacks another route may chat perfectly well, and counting tokens has rate limits of its own.
 * Neither may keep it from serving chat.
 */
function onRoute({ task }: Job, failure: Failure): Failure {
  const { kind, status, message = '' } = failure;
  if (!task || kind === 'repairable') return failure;
  const lacksRoute =
    kind === 'not_found' || status === 501 || (kind === 'outage' && UNSUPPORTED.test(message));
  return lacksRoute || task.name === 'count_tokens' ? { ...failure, kind: 'refusal' } : failure;
}

export class Visit {
  private readonly services: Services;
  private readonly job: Job;
  private readonly record: RequestRecord;
  private readonly target: UsableTarget;
  private readonly options: VisitOptions;
  private readonly spentKeys: Set<Credential>;
  private readonly repairs = new Set<string>();
  private withoutSeals = false;
  private retries = 0;

  constructor(
    services: Services,
    job: Job,
    record: RequestRecord,
    target: UsableTarget,
    options: VisitOptions,
  ) {
    this.services = services;
    this.job = job;
    this.record = record;
    this.target = target;
    this.options = options;
    const { credentials } = target.provider;
    this.spentKeys = new Set(job.credentialId ? credentials.filter(({ id }) => id !== job.credentialId) : []);
  }

  /** The last attempt's result; nothing when the target admitted none. */
  async run(): Promise<AttemptResult | undefined> {
    const { health } = this.services;
    const { estimate } = this.options;
    let result: AttemptResult | undefined;
    while (!this.job.signal.aborted) {
      const admission = health.admit(this.target, this.spentKeys, this.options.isLastResort);
      if (!admission) return result;
      const endTurn = health.limiter.takeTurn(this.target.provider, estimate);
      if (!endTurn) {
        health.released(admission);
        if (result && this.options.hasAlternative()) return result;
        await health.limiter.waitForRoom([this.target.provider], estimate, this.job.signal);
        continue;
      }
      result = await this.attemptInTurn(admission, endTurn);
      if (result.outcome !== 'failed' || !(await this.triesAgain(result.failure, admission))) return result;
    }
    return { outcome: 'cancelled' };
  }

  private async triesAgain(failure: Failure, { credential }: Admission): Promise<boolean> {
    switch (failure.kind) {
      case 'outage':
        return this.backOff(failure);
      case 'rate_limit':
      case 'quota':
      case 'auth':
      case 'not_found':
        this.spentKeys.add(credential);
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

  private async backOff({ waitMs = 0 }: Failure): Promise<boolean> {
    const { clock, health, random } = this.services;
    const hasRetry = !this.options.isLastResort && this.retries < this.target.tuning.max_retries;
    if (!hasRetry || waitMs > MAX_BACKOFF_MS || !health.of(this.target).available) return false;
    const doubled = this.job.roster.config.governance.retry_base_ms * 2 ** this.retries++;
    const jittered = Math.min(doubled * (0.75 + random() / 2), MAX_BACKOFF_MS);
    await sleep(clock, Math.max(jittered, waitMs), this.job.signal);
    return true;
  }

  private async attemptInTurn(admission: Admission, endTurn: EndTurn): Promise<AttemptResult> {
    let usedTokens: number | undefined;
    try {
      const result = await this.attempt(admission);
      const usage = result.outcome === 'answered' ? result.finish.usage : undefined;
      usedTokens = usage && usage.inputTokens + usage.outputTokens;
      return result;
    } finally {
      endTurn(usedTokens);
    }
  }

  private async attempt(admission: Admission): Promise<AttemptResult> {
    const { services, job, record, target, options } = this;
    let outgoing: Outgoing;
    try {
      outgoing = prepareOutgoing(services, job, admission, this.withoutSeals);
    } catch (error) {
      services.health.released(admission);
      if (!(error instanceof InexpressibleError)) throw error;
      return this.decline(error);
    }
    const { dropped } = outgoing.prepared;
    const guess = hasBudget(target.provider)
      ? new UsageGuess(services.clock, options.estimate, job.request.stream)
      : undefined;
    const endAttempt = beginAttempt(services, record, admission, { signal: job.signal, dropped, guess });
    const result = await sendAttempt(services, job, admission, outgoing, {
      hasAlternative: options.hasAlternative,
      onFirstToken() {
        guess?.noteFirstToken();
        services.health.answering(admission);
        options.onFirstToken?.();
      },
      onCommit() {
        record.target = target.id;
        job.sink.open(target, record.attempts.length);
      },
    });
    if (result.outcome === 'failed')
      result.failure = this.applyRepair(onRoute(job, result.failure), outgoing);
    endAttempt(result);
    return result;
  }

  /** A repair that was already tried has failed, which makes it the target's own refusal. */
  private applyRepair(failure: Failure, outgoing: Outgoing): Failure {
    const { repair } = failure;
    if (!repair) return failure;
    if (this.repairs.has(repair.name) || this.repairs.size >= MAX_REPAIRS)
      return { ...failure, kind: 'refusal' };
    this.repairs.add(repair.name);
    this.withoutSeals ||= repair.withoutSeals === true;
    if (repair.quirks) learn(this.services, outgoing, repair.quirks);
    return failure;
  }

  private decline(error: InexpressibleError): AttemptResult {
    const reason = `It can't be sent ${error.message}. Remove that, or use a target that takes it.`;
    const start_ms = offsetIn(this.record, this.services.clock.now());
    this.record.skipped.push({ target: this.target.id, reason, start_ms });
    return { outcome: 'failed', failure: { kind: 'refusal', reason, code: 'unsupported_by_target' } };
  }
}
