// Names for the request log what a target was not sent.
import { type JsonObject, objectsIn } from '../base/json/value';
import type { Conversation, Part } from './conversation';
import { partsOf } from './fit/history';
import { withoutBillingLine } from './fit/strip';
import { joinText, partsOfType } from './parts';
import type { ClientRequest } from './protocol';

function countReasoning({ messages }: Conversation): number {
  return partsOfType(partsOf(messages), 'reasoning').length;
}

function wantsThinking({ settings: { thinking } }: Conversation): boolean {
  return thinking !== undefined && thinking.level !== 'off';
}

export function lostInFitting(before: Conversation, after: Conversation): string[] {
  const lacksReasoning = after.messages !== before.messages && countReasoning(after) < countReasoning(before);
  return [
    ...(lacksReasoning ? ['earlier reasoning'] : []),
    ...(wantsThinking(before) && !wantsThinking(after) ? ['thinking'] : []),
  ];
}

function hasCacheMark(wire: JsonObject | undefined): boolean {
  return Boolean(wire?.cache_control);
}

function holdsCacheMark(part: Part): boolean {
  return hasCacheMark(part.wire) || (part.type === 'tool-result' && part.content.some(holdsCacheMark));
}

/** What only the client's own JSON holds. The readers don't look for it, since like to like none of it is lost. */
export function lostInRebuilding({ conversation, document }: ClientRequest): string[] {
  const { system, messages } = conversation;
  const opening = system.slice(0, 1);
  const losses = {
    cache_control:
      system.some(holdsCacheMark) ||
      objectsIn(document.value.tools).some(hasCacheMark) ||
      messages.some(({ wire, parts }) => hasCacheMark(wire) || parts.some(holdsCacheMark)),
    'messages[].name': messages.some(({ wire }) => wire?.role && wire.name),
    'the billing line': joinText(withoutBillingLine(opening)) !== joinText(opening),
  };
  return Object.entries(losses).flatMap(([name, isLost]) => (isLost ? name : []));
}
