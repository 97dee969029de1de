import type { IncomingHttpHeaders } from 'node:http';
import { type Failure, isAboutRequest } from './failure';

/** `x-should-retry`, by which Anthropic and OpenAI say whether the same request could succeed. */
export function withRetryAdvice(failure: Failure, headers: IncomingHttpHeaders): Failure {
  const advice = headers['x-should-retry'];
  if (advice === 'false') return { ...failure, forbidsRetry: true };
  // A shorter conversation or a repair is a better cure than the same bytes again.
  const hasCure = failure.kind === 'overflow' || failure.kind === 'repairable';
  if (advice !== 'true' || hasCure || !isAboutRequest(failure.kind)) return failure;
  return { ...failure, kind: 'outage', reason: `The provider asked for a retry (HTTP ${failure.status})` };
}
