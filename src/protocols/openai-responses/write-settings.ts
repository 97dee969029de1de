import type { JsonEdit } from '../../base/json/splice';
import { asObject, type JsonObject, stringsIn } from '../../base/json/value';
import type { Conversation, Thinking } from '../conversation';
import { effortFor, refusesEffort } from '../efforts';
import { joinText } from '../parts';
import type { ClientRequest, Destination } from '../protocol';
import { forwardInput } from './forward-input';
import { neverReasons } from './models';

export const ENCRYPTED_REASONING = 'reasoning.encrypted_content';

const MIN_OUTPUT_TOKENS = 16;

export function writeOutputLimit(maxTokens: number | undefined): number | undefined {
  return maxTokens === undefined ? undefined : Math.max(maxTokens, MIN_OUTPUT_TOKENS);
}

export function writeReasoning(thinking: Thinking, destination: Destination): JsonObject {
  return { effort: effortFor(thinking, destination), summary: thinking.level === 'off' ? undefined : 'auto' };
}

/** What fitting replaced. */
function changedFields(request: ClientRequest, fitted: Conversation, destination: Destination): JsonObject {
  const { system, settings: before } = request.conversation;
  const { temperature, topP, maxTokens, thinking } = fitted.settings;
  const reasoning = thinking && {
    ...asObject(request.document.value.reasoning),
    effort: effortFor(thinking, destination),
  };
  return {
    ...(fitted.system !== system && { instructions: joinText(fitted.system) }),
    ...(temperature !== before.temperature && { temperature }),
    ...(topP !== before.topP && { top_p: topP }),
    ...(maxTokens !== before.maxTokens && { max_output_tokens: writeOutputLimit(maxTokens) }),
    ...((thinking !== before.thinking || refusesEffort(thinking, destination)) && { reasoning }),
  };
}

/** The client chose these for a model that reasons, and the target is one that does not. */
function withoutReasoningOptions(body: JsonObject): JsonEdit[] {
  const included = stringsIn(body.include);
  const others = included.filter((name) => name !== ENCRYPTED_REASONING);
  return [
    ...(others.length < included.length ? [{ path: ['include'], value: others }] : []),
    ...(asObject(body.text)?.verbosity ? [{ path: ['text', 'verbosity'], value: undefined }] : []),
  ];
}

export function forwardSettings(
  request: ClientRequest,
  fitted: Conversation,
  destination: Destination,
): JsonEdit[] {
  const fields = changedFields(request, fitted, destination);
  return [
    ...Object.entries(fields).map(([field, value]) => ({ path: [field], value })),
    ...(neverReasons(destination.model) ? withoutReasoningOptions(request.document.value) : []),
    ...forwardInput(request, fitted, destination),
  ];
}
