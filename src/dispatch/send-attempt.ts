// Gathers from the other layers all that one attempt needs, and starts it.
import type { Quirks } from '../config/presets/quirks';
import { hasBudget } from '../health/budget';
import { type Censor, classify } from '../health/classify';
import type { Admission } from '../health/health';
import { Restorer } from '../protocols/answer/restorer';
import { getsNoUsage } from '../protocols/openai-chat/usage';
import { type PreparedRequest, prepareRequest } from '../protocols/prepare-request';
import type { Destination } from '../protocols/protocol';
import { PROTOCOLS } from '../protocols/registry';
import { addressRequest } from '../providers/address';
import { conversationHeaders } from '../providers/copilot/headers';
import { destinationOf, mergeQuirks } from '../providers/destination';
import type { Credential } from '../providers/provider';
import type { UsableTarget } from '../providers/target';
import { AnswerDecoder } from './answer-decoder';
import { Attempt, type AttemptPlan, type AttemptResult } from './attempt';
import { quotesRequest } from './censor';
import { Delivery } from './delivery';
import type { Job } from './job';
import type { Services } from './services';

export interface Outgoing {
  destination: Destination;
  prepared: PreparedRequest;
  /** Under which what the target refuses on this route is remembered. */
  learningKey: string;
}

export type AttemptHooks = Pick<AttemptPlan, 'hasAlternative' | 'onFirstToken' | 'onCommit'>;

/** Signed reasoning belongs to one model on one account. */
export function issuerOf(target: UsableTarget, credential: Credential): string {
  return `${target.id} ${credential.id}`;
}

export function learn({ learnedQuirks }: Services, { learningKey }: Outgoing, quirks: Quirks): void {
  learnedQuirks.set(learningKey, mergeQuirks(learnedQuirks.get(learningKey), quirks));
}

/** Throws `InexpressibleError`. */
export function prepareOutgoing(
  services: Services,
  job: Job,
  admission: Admission,
  withoutSeals: boolean,
): Outgoing {
  const { target, credential } = admission;
  const destination = destinationOf(target, job.request.protocol, job.request.stream);
  const learningKey = `${job.task?.name ?? destination.protocol} ${target.provider.addressId} ${target.model}`;
  const learned = services.learnedQuirks.get(learningKey);
  if (learned) destination.quirks = mergeQuirks(destination.quirks, learned);
  destination.systemPrompt = job.agent.config.system_prompt;
  destination.addsUsageRequest =
    !job.task && hasBudget(target.provider) && getsNoUsage(job.request, destination);
  const seals = { ledger: services.seals, issuer: issuerOf(target, credential), withoutSeals };
  const prepare = job.task?.prepare ?? prepareRequest;
  return { destination, learningKey, prepared: prepare(job.request, destination, seals) };
}

export function sendAttempt(
  services: Services,
  { id, agent, request, roster, sink, signal }: Job,
  { target, credential }: Admission,
  { destination, prepared }: Outgoing,
  hooks: AttemptHooks,
): Promise<AttemptResult> {
  const { clock } = services;
  const { conversation } = request;
  const limits = roster.config.server;
  const forwarded = prepared.isForwarded ? request.headers : undefined;
  const route = prepared.route ?? PROTOCOLS[destination.protocol].provider;
  const needsUndoing = destination.addsUsageRequest || prepared.aliases.size > 0;
  const isInClientsForm = (prepared.isForwarded && !needsUndoing) || route.writesForClient;
  let mintedIds = 0;
  const mintId = (): string => `call_${id.slice(0, 20)}${mintedIds++}`;
  const censor: Censor = {
    redact: services.redact,
    quotesRequest: (text) => quotesRequest(text, conversation),
  };
  const address = addressRequest(target.provider, credential, destination, forwarded, route);
  if (address.tokenUrl) address.headers = { ...conversationHeaders(conversation), ...address.headers };
  address.body = prepared.body;
  return new Attempt({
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
    isStream: request.stream,
    isHeld: !request.stream || agent.config.delivery === 'whole',
    maxHeldBytes: limits.max_answer_bytes,
    createDelivery(isProviderStreaming) {
      const canRelay = sink.takesWire && isInClientsForm && isProviderStreaming === request.stream;
      const restorer = canRelay ? undefined : new Restorer(conversation, prepared.aliases, mintId);
      return new Delivery(sink, services.seals.recorder(issuerOf(target, credential)), restorer);
    },
    classify: (status, headers, body) =>
      classify({ status, headers, body, sentFields: prepared.fields }, censor, clock.now()),
  }).result;
}
