import { isAboutRequest } from '../../health/failure';
import type { Admission } from '../../health/health';
import type { AttemptResult } from '../attempt/attempt';
import type { Watch } from '../canaries/watch';
import { OVERTAKEN } from '../failover/hedge';
import type { RequestContext } from '../request';
import type { Services } from '../services';
import { recordCost } from './record-cost';
import type { AttemptRecord, RequestRecord } from './request-log';
import type { UsageGuess } from './usage-guess';

type AttemptEnding = Pick<AttemptRecord, 'outcome' | 'reason' | 'status' | 'retry_after_ms'>;

/** A guess counts in the day's spend alone: the request's own cost stays unknown. */
function bookCost(
  services: Services,
  record: RequestRecord,
  { target }: Admission,
  result: AttemptResult,
  guess: UsageGuess | undefined,
): void {
  if (result.outcome === 'answered' && result.finish.usage) {
    record.cost_usd = recordCost(services, record.agent, target, result.finish.usage);
    return;
  }
  const usage = guess?.of(result);
  if (usage || result.outcome === 'answered') recordCost(services, record.agent, target, usage);
}

function book(
  services: Services,
  record: RequestRecord,
  admission: Admission,
  result: AttemptResult,
): AttemptEnding {
  const { health, statistics, clock, log } = services;
  const { id } = admission.target;
  if (result.outcome === 'cancelled') {
    health.released(admission);
    statistics.cancelled(id);
    return { outcome: 'cancelled', reason: 'The client left' };
  }
  if (result.outcome === 'answered') {
    const { usage } = result.finish;
    health.succeeded(admission);
    statistics.answered(
      id,
      { ms: result.firstTokenMs, streamed: result.wasStreamed, at: clock.now() },
      usage,
      record.cost_usd,
    );
    record.first_token_ms = result.firstTokenMs;
    record.input_tokens = usage?.inputTokens;
    record.output_tokens = usage?.outputTokens;
    record.cached_tokens = usage?.cachedTokens;
    return { outcome: 'success', reason: 'It answered' };
  }
  const { failure } = result;
  if (isAboutRequest(failure.kind)) health.released(admission);
  else health.failed(admission, failure);
  statistics.failed(id, failure.reason, clock.now());
  log('warn', `${record.agent}: ${id}: ${failure.reason}`);
  return {
    outcome: failure.kind,
    reason: failure.reason,
    status: failure.status,
    retry_after_ms: failure.waitMs,
  };
}

/** A count of tokens shows neither that the model works nor how fast it is. */
function bookCount({ health }: Services, admission: Admission, result: AttemptResult): AttemptEnding {
  health.released(admission);
  if (result.outcome === 'answered') return { outcome: 'success', reason: 'It counted' };
  if (result.outcome === 'cancelled') return { outcome: 'cancelled', reason: 'The client left' };
  return { outcome: result.failure.kind, reason: result.failure.reason };
}

/**
 * Notes that an attempt begins, so that the log has them in that order. The function that it returns tells
 * health, the statistics and the log how it ended.
 */
export function beginAttempt(
  { services, record, startedAt: requestStartedAt }: RequestContext,
  admission: Admission,
  {
    signal,
    dropped,
    repairs,
    guess,
    watch,
  }: { signal: AbortSignal; dropped: string[]; repairs?: string[]; guess?: UsageGuess; watch?: Watch },
): (result: AttemptResult) => void {
  const { clock, statistics } = services;
  const { id } = admission.target;
  const startedAt = clock.now();
  const attempt: AttemptRecord = {
    target: id,
    outcome: 'cancelled',
    reason: 'It has not ended',
    status: undefined,
    retry_after_ms: undefined,
    start_ms: startedAt - requestStartedAt,
    duration_ms: 0,
    dropped: dropped.length > 0 ? dropped : undefined,
    repairs,
  };
  record.attempts.push(attempt);
  if (record.purpose === 'count_tokens') {
    return (result) => {
      Object.assign(attempt, bookCount(services, admission, result), {
        duration_ms: clock.now() - startedAt,
      });
    };
  }
  statistics.started(id, startedAt);
  statistics.recent.started(id);
  return (result) => {
    statistics.recent.ended(id, result.outcome === 'broken' ? 'failed' : result.outcome, clock.now());
    if (result.outcome === 'answered') {
      services.health.sightings.answered(admission.target, startedAt + result.firstTokenMs);
    }
    bookCost(services, record, admission, result, guess);
    Object.assign(attempt, book(services, record, admission, result));
    watch?.end(result, attempt);
    attempt.duration_ms = clock.now() - startedAt;
    if (result.outcome === 'cancelled' && signal.reason === OVERTAKEN) attempt.reason = OVERTAKEN;
  };
}
