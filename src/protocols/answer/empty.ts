import type { Conversation } from '../conversation';
import type { Finish } from '../events';
import { isSystem } from '../parts';

/** A model may have nothing to add to a tool's result or to its own words, or may meet a stop sequence at once. */
function awaitsReply({ messages, settings, untranslatable }: Conversation): boolean {
  if (settings.stop?.length || untranslatable.length > 0) return false;
  const last = messages.findLast((message) => !isSystem(message));
  return last?.role === 'user' && last.parts.every(({ type }) => type !== 'tool-result');
}

/** Whether an answer with nothing in it is a failure. Counted tokens show that a model did run. */
export function isFalseSuccess({ reason, usage }: Finish, conversation: Conversation): boolean {
  if (reason === 'tool_calls') return true;
  const hasCounts = Boolean(usage?.inputTokens || usage?.outputTokens);
  return reason === 'stop' && !hasCounts && awaitsReply(conversation);
}
