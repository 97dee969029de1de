import type { Clock } from '../../base/clock';
import { type Censor, classify } from '../../health/classify';
import type { Admission } from '../../health/health';
import { withRetryAdvice } from '../../health/retry-advice';
import { PROTOCOLS } from '../../protocols/registry';
import { addressRequest } from '../../providers/address';
import { sessionId } from '../../routing/conversation-key';
import type { ModelRequest } from '../request';
import type { Services } from '../services';
import { AnswerDecoder } from './answer-decoder';
import { Attempt, type AttemptPlan, type AttemptResult } from './attempt';
import { issuerOf, type Outgoing } from './build-attempt';
import { quotesRequest, withoutQuotes } from './censor';
import { HeldAnswer } from './held-answer';
import { isHeld, planHolding } from './plan-holding';

export interface AttemptHooks
  extends Pick<AttemptPlan, 'hasAlternative' | 'onFirstToken' | 'onCommit' | 'watch'> {
  /** Given for a call that nobody waits for, which must not keep the process alive. */
  backgroundClock?: Clock;
}

export function sendAttempt(
  services: Services,
  request: ModelRequest,
  { target, credential }: Admission,
  outgoing: Outgoing,
  hooks: AttemptHooks,
): Promise<AttemptResult> {
  const clock = hooks.backgroundClock ?? services.clock;
  const { id, incoming, agentSet, sink, signal } = request;
  const { destination, prepared } = outgoing;
  const { conversation } = incoming;
  const limits = agentSet.config.server;
  const route = prepared.route ?? PROTOCOLS[destination.protocol].provider;
  let mintedIds = 0;
  const mintId = (): string => `call_${id.slice(0, 20)}${mintedIds++}`;
  const censor: Censor = {
    redact: services.redact,
    quotesRequest: (text) => quotesRequest(text, conversation),
    withoutQuotes: (text) => withoutQuotes(text, conversation),
  };
  const address = addressRequest(target.provider, credential, destination, outgoing.headers, route);
  address.conversation = conversation;
  address.body = prepared.body;
  const { sessionHeader } = target.provider.preset;
  if (sessionHeader) address.headers[sessionHeader] ??= sessionId(incoming);
  if (hooks.backgroundClock) address.isBackground = true;
  return new Attempt({
    watch: hooks.watch,
    hasAlternative: hooks.hasAlternative,
    onFirstToken: hooks.onFirstToken,
    onCommit: hooks.onCommit,
    clock,
    sink,
    signal,
    transport: services.transportFor(target.provider),
    request: address,
    onHeaders: (headers) => services.health.quotas.note(target.id, headers, clock.now()),
    tuning: target.tuning,
    decoder: new AnswerDecoder(route, limits, mintId),
    isStream: incoming.stream,
    isHeld: isHeld(request, outgoing),
    maxHeldBytes: limits.max_answer_bytes,
    createHeldAnswer(isStreaming) {
      const recordSignatures = services.signatures.recorder(issuerOf(target, credential));
      return new HeldAnswer(
        planHolding(request, outgoing, { target, isStreaming, mintId, recordSignatures }),
      );
    },
    classify: (status, headers, body) =>
      withRetryAdvice(classify({ status, headers, body }, censor, clock.now()), headers),
  }).result;
}
