import { type AttemptRecord, CLIENT_LEFT_STATUS } from '../../../dispatch/records/request-log';
import type { Call } from '../../http/route';
import type { PlanRequest, TurnResult } from './plan-turn';

type Ending = Pick<AttemptRecord, 'outcome' | 'reason'> & { status: number };

/** In Turnout's words alone, since the service's could quote the sign-in. */
function endingOf(result: TurnResult): Ending {
  switch (result.outcome) {
    case 'success':
      return { outcome: 'success', status: 200, reason: 'The plan answers first' };
    case 'cancelled':
      return { outcome: 'cancelled', status: CLIENT_LEFT_STATUS, reason: 'The client left' };
    case 'limit':
      return { outcome: 'quota', status: 429, reason: result.limit.reason };
    case 'refused':
      return { outcome: 'refusal', status: result.refusal.status, reason: "The plan's service refused it" };
    case 'outage':
    case 'timeout':
      return { outcome: result.outcome, status: 503, reason: result.reason };
  }
}

export function recordPlanRequest({ app, id }: Call, request: PlanRequest): void {
  const { requests } = app.engine;
  const { target, result, startedAt, endedAt, firstTokenAt, usage } = request;
  const { outcome, status, reason } = endingOf(result);
  const attempt = { target, outcome, reason, start_ms: 0, duration_ms: endedAt - startedAt };
  const agentsRecord = requests.records.get(id);
  if (agentsRecord && firstTokenAt === undefined) {
    agentsRecord.attempts.unshift(attempt);
    return;
  }
  requests.add({
    id: agentsRecord ? `${id}plan` : id,
    started_at: new Date(startedAt).toISOString(),
    client: 'Codex',
    agent: 'ChatGPT plan',
    strategy: 'simple',
    protocol: 'openai-responses',
    stream: true,
    target: firstTokenAt === undefined ? null : target,
    status,
    reason,
    order: [],
    attempts: [attempt],
    skipped: [],
    duration_ms: attempt.duration_ms,
    first_token_ms: firstTokenAt === undefined ? undefined : firstTokenAt - startedAt,
    input_tokens: usage?.inputTokens,
    output_tokens: usage?.outputTokens,
    cached_tokens: usage?.cachedTokens,
  });
}
