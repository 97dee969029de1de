// All of one request's attempts on one target: the "then" column of the failure table.
import { SECOND, sleep } from '../base/clock';
import { hasBudget } from '../health/budget';
import type { Failure } from '../health/failure';
import { UNSUPPORTED } from '../health/find-repair';
import type { Admission } from '../health/health';
import { InexpressibleError } from '../protocols/client-error';
import type { Credential } from '../providers/provider';
import type { UsableTarget } from '../providers/target';
import type { AttemptResult } from './attempt';
import { beginAttempt } from './bookkeeping';
import type { Job, Journey } from './job';
import { learn, type Outgoing, prepareOutgoing, sendAttempt } from './send-attempt';
import { UsageGuess } from './usage-guess';

export interface VisitOptions {
  /** Its breaker is open, and it gets one try anyway. */
  isLastResort: boolean;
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

function tokensUsedBy(result: AttemptResult): number | undefined {
  const usage = result.outcome === 'answered' ? result.finish.usage : undefined;
  return usage && usage.inputTokens + usage.outputTokens;
}

export class Visit {
  private readonly journey: Journey;
  private readonly job: Job;
  private readonly target: UsableTarget;
  private readonly options: VisitOptions;
  private readonly spentKeys: Credential[];
  private readonly repairs: string[] = [];
  private withoutSeals = false;
  private retries = 0;

  constructor(journey: Journey, job: Job, target: UsableTarget, options: VisitOptions) {
    this.journey = journey;
    this.job = job;
    this.target = target;
    this.options = options;
    const { credentials } = target.provider;
    this.spentKeys = job.credentialId ? credentials.filter(({ id }) => id !== job.credentialId) : [];
  }

  /** The last attempt's result; nothing when the target admitted none. */
  async run(): Promise<AttemptResult | undefined> {
    const { health } = this.journey.services;
    const { estimate } = this.journey.route;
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
      let usedTokens: number | undefined;
      try {
        result = await this.attempt(admission);
        usedTokens = tokensUsedBy(result);
      } finally {
        endTurn(usedTokens);
      }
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

  private async backOff({ waitMs = 0 }: Failure): Promise<boolean> {
    const { clock, health, random } = this.journey.services;
    const hasRetry = !this.options.isLastResort && this.retries < this.target.tuning.max_retries;
    if (!hasRetry || waitMs > MAX_BACKOFF_MS || !health.of(this.target).available) return false;
    const doubled = this.job.roster.config.governance.retry_base_ms * 2 ** this.retries++;
    const jittered = Math.min(doubled * (0.75 + random() / 2), MAX_BACKOFF_MS);
    await sleep(clock, Math.max(jittered, waitMs), this.job.signal);
    return true;
  }

  private async attempt(admission: Admission): Promise<AttemptResult> {
    const { journey, job, target, options } = this;
    const { services, record } = journey;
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
      ? new UsageGuess(services.clock, journey.route.estimate, job.request.stream)
      : undefined;
    const endAttempt = beginAttempt(journey, admission, { signal: job.signal, dropped, guess });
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
    if (this.repairs.includes(repair.name) || this.repairs.length >= MAX_REPAIRS)
      return { ...failure, kind: 'refusal' };
    this.repairs.push(repair.name);
    this.withoutSeals ||= repair.withoutSeals === true;
    if (repair.quirks) learn(this.journey.services, outgoing, repair.quirks);
    return failure;
  }

  private decline(error: InexpressibleError): AttemptResult {
    const reason = `It can't be sent ${error.message}. Remove that, or use a target that takes it.`;
    const { services, record, startedAt } = this.journey;
    record.skipped.push({ target: this.target.id, reason, start_ms: services.clock.now() - startedAt });
    return { outcome: 'failed', failure: { kind: 'refusal', reason, code: 'unsupported_by_target' } };
  }
}
