import type { JsonEdit } from '../../base/json/splice';
import { isAbsent, type JsonObject } from '../../base/json/value';
import type { Conversation, Settings } from '../conversation';
import { refusesEffort } from '../efforts';
import type { ClientRequest, Destination } from '../protocol';
import { cacheBreakpointEdits } from './cache-breakpoints';
import { writeThinking } from './write-thinking';

const LIMIT_FIELDS = ['max_tokens', 'max_completion_tokens'];

/** The settings that fitting replaced, with the output limit under the name that the target takes. */
function changedFields(
  body: JsonObject,
  before: Settings,
  after: Settings,
  destination: Destination,
): JsonObject {
  const { quirks } = destination;
  // llama.cpp takes `reasoning_effort` and does nothing with it.
  const isIgnored = quirks.thinkingField === 'chat_template_kwargs' && !body.chat_template_kwargs;
  const refusesThinking =
    quirks.thinkingField === 'none' || isIgnored || refusesEffort(before.thinking, destination);
  const changesThinking = after.thinking !== before.thinking || refusesThinking;
  const clientsField = LIMIT_FIELDS.findLast((field) => !isAbsent(body[field]));
  const limitField = quirks.maxTokensField ?? clientsField ?? 'max_tokens';
  const hasOtherName = LIMIT_FIELDS.some((field) => field !== limitField && field in body);
  const changesLimit = after.maxTokens !== before.maxTokens || (quirks.maxTokensField && hasOtherName);
  return {
    ...(after.temperature !== before.temperature && { temperature: after.temperature }),
    ...(after.topP !== before.topP && { top_p: after.topP }),
    ...(after.stop !== before.stop && { stop: after.stop }),
    ...(changesThinking && writeThinking(after.thinking, destination)),
    ...(changesLimit && { max_tokens: undefined, max_completion_tokens: undefined }),
    ...(changesLimit && { [limitField]: after.maxTokens }),
  };
}

export function forwardSettings(
  request: ClientRequest,
  fitted: Conversation,
  destination: Destination,
): JsonEdit[] {
  const { settings } = request.conversation;
  const { quirks, addsUsageRequest } = destination;
  const mayChange =
    fitted.settings !== settings ||
    settings.thinking ||
    quirks.maxTokensField ||
    quirks.thinkingField === 'none';
  const edits: JsonEdit[] = [];
  if (mayChange) {
    const fields = changedFields(request.document.value, settings, fitted.settings, destination);
    for (const [field, value] of Object.entries(fields)) edits.push({ path: [field], value });
  }
  if (addsUsageRequest) edits.push({ path: ['stream_options'], value: { include_usage: true } });
  return quirks.needsCacheBreakpoints ? [...edits, ...cacheBreakpointEdits(request)] : edits;
}
