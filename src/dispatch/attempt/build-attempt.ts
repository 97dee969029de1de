// Fits a request to one target, with what that target is known to refuse.

import type { IncomingHttpHeaders } from 'node:http';
import { hasBudget } from '../../health/budget';
import type { Admission } from '../../health/health';
import { estimateTokens } from '../../protocols/estimate-tokens';
import type { SignatureContext } from '../../protocols/fit/reasoning';
import { getsNoUsage } from '../../protocols/openai-chat/usage';
import { type PreparedRequest, prepareRequest } from '../../protocols/prepare-request';
import type { Destination } from '../../protocols/protocol';
import { PROTOCOLS } from '../../protocols/registry';
import { destinationOf } from '../../providers/destination';
import type { Credential } from '../../providers/provider';
import type { UsableTarget } from '../../providers/target';
import { changeDestination, editRequest } from '../repairs/apply-changes';
import type { Change } from '../repairs/change';
import { Draft } from '../repairs/draft';
import { describeNotes, refusedAttachments } from '../repairs/notes';
import { roomInWindow } from '../repairs/output-limit';
import type { ModelRequest } from '../request';
import type { Services } from '../services';

export interface Outgoing {
  destination: Destination;
  prepared: PreparedRequest;
  /** Under which what the target refuses on this route is remembered. */
  learningKey: string;
  /** The client's own, where the protocol's headers among them go on. */
  headers?: IncomingHttpHeaders;
  /** The names of the changes that were made for this target. */
  repairs?: string[];
  omittedSignatures?: string[];
}

/** What one request has found out about a target so far. */
export interface Repairs {
  readonly changes: readonly Change[];
  /** No target takes its attachments, so those that this one is known to refuse give way to notes. */
  readonly mayLeaveOut: boolean;
}

/** Signed reasoning belongs to one model on one account. */
export function issuerOf(target: UsableTarget, credential: Credential): string {
  return `${target.id} ${credential.id}`;
}

/** Throws `InexpressibleError`. */
export function prepareOutgoing(
  services: Services,
  request: ModelRequest,
  { target, credential }: Pick<Admission, 'target' | 'credential'>,
  repairs?: Repairs,
): Outgoing {
  const { incoming } = request;
  const destination = destinationOf(target, incoming.protocol, incoming.stream);
  const learningKey = `${request.task?.name ?? destination.protocol} ${target.provider.addressId} ${target.id}`;
  destination.systemPrompt = request.agent.config.system_prompt;
  destination.addsUsageRequest =
    !request.task && hasBudget(target.provider) && getsNoUsage(incoming, destination);
  const generates = !request.task || request.task.name === 'completion';
  if (generates && PROTOCOLS[destination.protocol].provider.needsWindow?.(incoming, destination)) {
    destination.window = services.windows.choose(target, estimateTokens(incoming.conversation));
  }
  const signatures: SignatureContext = {
    ledger: services.signatures,
    issuer: issuerOf(target, credential),
    omitted: undefined,
  };
  const learnt = services.lessons.changesFor(learningKey);
  const changes = repairs ? [...learnt, ...repairs.changes] : learnt;
  const names = changeDestination(destination, changes, incoming);
  const room = request.task ? undefined : roomInWindow(incoming, destination, target);
  if (room) names.push(...changeDestination(destination, [room], incoming));
  const leftOut = refusedAttachments(incoming.conversation, target, changes, repairs?.mayLeaveOut === true);
  if (leftOut) {
    destination.leftOut = new Set(leftOut.map(({ digest }) => digest));
    names.push(describeNotes(leftOut));
  }
  if (repairs?.changes.some(({ type }) => type === 'signatures')) signatures.omitted = [];
  const fitted = (request.task?.prepare ?? prepareRequest)(incoming, destination, signatures);
  const forwarded = fitted.isForwarded ? incoming.headers : undefined;
  const { prepared, headers } = editRequest(new Draft(fitted, forwarded), destination, changes, names);
  return {
    destination,
    learningKey,
    prepared,
    headers,
    repairs: names.length > 0 ? names : undefined,
    omittedSignatures: signatures.omitted,
  };
}
