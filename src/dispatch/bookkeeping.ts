import { isAboutRequest } from '../health/failure';
import type { Admission } from '../health/health';
import type { AttemptResult } from './attempt';
import type { AttemptRecord, RequestRecord } from './request-log';
import type { Services } from './services';

type Verdict = Pick<AttemptRecord, 'outcome' | 'reason'>;

function book(
  services: Services,
  record: RequestRecord,
  admission: Admission,
  result: AttemptResult,
): Verdict {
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
  return { outcome: failure.kind, reason: failure.reason };
}

/** Tells health, the statistics and the request log how an attempt ended. */
export function recordAttempt(
  services: Services,
  record: RequestRecord,
  admission: Admission,
  result: AttemptResult,
  { startedAt, dropped }: { startedAt: number; dropped: string[] },
): void {
  record.attempts.push({
    target: admission.target.id,
    ...book(services, record, admission, result),
    duration_ms: services.clock.now() - startedAt,
    dropped: dropped.length > 0 ? dropped : undefined,
  });
}
