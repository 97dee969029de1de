// Items depend on their neighbours: ids tie a turn to its reasoning, and a result must be of its call's
// kind. So, like to like, the history is checked as a whole after fitting has changed single messages.
import type { ArrayItem, JsonEdit } from '../../base/json/splice';
import { type JsonObject, objectsIn } from '../../base/json/value';
import type { Conversation, Message } from '../conversation';
import { partsOf, splitTurns } from '../fit/history';
import { partsOfType } from '../parts';
import type { ClientRequest, Destination } from '../protocol';
import { hasForeignId, hasMintedId, hasReturnableId } from './item-ids';
import { isReference } from './read-items';
import { holdsClearText } from './read-other-items';
import { isOnlyReference } from './reasoning';
import { withoutLastReasoning, writeItems } from './write-items';

/** The client's own item for each message that fitting left alone. */
type Originals = ReadonlyMap<Message, JsonObject | undefined>;

/** A result that fitting supplied is always a function's. */
function matchResult(item: JsonObject, callTypes: ReadonlyMap<unknown, unknown>): JsonObject {
  if (item.type !== 'function_call_output') return item;
  const { call_id } = item;
  const callType = callTypes.get(call_id);
  if (callType === 'custom_tool_call') return { ...item, type: 'custom_tool_call_output' };
  if (callType !== 'tool_search_call') return item;
  return { type: 'tool_search_output', call_id, execution: 'client', status: 'completed', tools: [] };
}

function fittedItems(
  { messages }: Conversation,
  originals: Originals,
  destination: Destination,
  isStored: boolean,
): JsonObject[] {
  const write = (message: Message): JsonObject[] => {
    const original = originals.get(message);
    const canStay = original && original.type !== 'reasoning' && !holdsClearText(original);
    return canStay ? [original] : writeItems(message, destination);
  };
  return splitTurns(messages).flatMap((turn) => {
    const usable = turn.said.flatMap(write).filter((item) => isStored || !isOnlyReference(item));
    const said = withoutLastReasoning(usable);
    const callTypes = new Map(said.map((item) => [item.call_id, item.type]));
    return [...said, ...turn.replies.flatMap(write).map((item) => matchResult(item, callTypes))];
  });
}

/** A provider rejects the id of any item that it made after reasoning that is no longer there. */
function idsAfterLostReasoning(history: Message[], originals: Originals, sent: JsonObject[]): Set<unknown> {
  const sentItems = new Set<JsonObject | undefined>(sent);
  const ids = splitTurns(history).flatMap(({ said }) => {
    const lost = partsOfType(partsOf(said), 'reasoning').find(({ wire }) => !sentItems.has(wire));
    const items = said.map((message) => originals.get(message));
    return lost ? items.slice(items.indexOf(lost.wire)).map((item) => item?.id) : [];
  });
  return new Set(ids);
}

function mustLoseId(item: JsonObject, orphanedIds: Set<unknown>, { quirks }: Destination): boolean {
  if (typeof item.id !== 'string' || isReference(item)) return false;
  const takesAnyId = quirks.toolIds === 'any';
  // Reasoning has reached its issuer, but Copilot issues ids that are too long for it to take back.
  if (item.type === 'reasoning') return !takesAnyId && !hasReturnableId(item);
  return hasMintedId(item) || orphanedIds.has(item.id) || (!takesAnyId && hasForeignId(item));
}

/** The edit replaces the one that was made message by message. There is none when every item can stay. */
export function forwardInput(
  { document, conversation }: ClientRequest,
  fitted: Conversation,
  destination: Destination,
): JsonEdit[] {
  const input = objectsIn(document.value.input);
  if (input.length === 0) return [];
  const originals = new Map(conversation.messages.map((message, index) => [message, input[index]]));
  const sent = fittedItems(fitted, originals, destination, document.value.store !== false);
  const orphanedIds = idsAfterLostReasoning(conversation.messages, originals, sent);
  const positions = new Map(input.map((item, index) => [item, index]));
  const items = sent.map((item): ArrayItem => {
    if (mustLoseId(item, orphanedIds, destination)) return { value: { ...item, id: undefined } };
    const keep = positions.get(item);
    return keep === undefined ? { value: item } : { keep };
  });
  const isUnchanged =
    fitted.messages === conversation.messages &&
    items.length === input.length &&
    items.every((item) => 'keep' in item);
  return isUnchanged ? [] : [{ path: ['input'], items }];
}
