// Fits a request to one target, with what that target is known to refuse.
import type { Quirks } from '../../config/presets/quirks';
import { hasBudget } from '../../health/budget';
import type { Admission } from '../../health/health';
import { getsNoUsage } from '../../protocols/openai-chat/usage';
import { type PreparedRequest, prepareRequest } from '../../protocols/prepare-request';
import type { Destination } from '../../protocols/protocol';
import { destinationOf, mergeQuirks } from '../../providers/destination';
import type { Credential } from '../../providers/provider';
import type { UsableTarget } from '../../providers/target';
import type { ModelRequest } from '../request';
import type { Services } from '../services';

export interface Outgoing {
  destination: Destination;
  prepared: PreparedRequest;
  /** Under which what the target refuses on this route is remembered. */
  learningKey: string;
}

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
  request: ModelRequest,
  admission: Admission,
  withoutSignatures: boolean,
): Outgoing {
  const { target, credential } = admission;
  const destination = destinationOf(target, request.incoming.protocol, request.incoming.stream);
  const learningKey = `${request.task?.name ?? destination.protocol} ${target.provider.addressId} ${target.model}`;
  const learned = services.learnedQuirks.get(learningKey);
  if (learned) destination.quirks = mergeQuirks(destination.quirks, learned);
  destination.systemPrompt = request.agent.config.system_prompt;
  destination.addsUsageRequest =
    !request.task && hasBudget(target.provider) && getsNoUsage(request.incoming, destination);
  const signatures = { ledger: services.signatures, issuer: issuerOf(target, credential), withoutSignatures };
  const prepare = request.task?.prepare ?? prepareRequest;
  return { destination, learningKey, prepared: prepare(request.incoming, destination, signatures) };
}
