import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import { isCutShort, meaningOfEnding } from '../answer/endings';
import { checkPartCount } from '../answer/unsound';
import type { ProviderEvent } from '../events';
import type { WholeReading } from '../protocol';
import { ChoiceReader } from './read-choice';
import { readUsage } from './usage';

function readChoice(choice: JsonObject, mintId: () => string, events: ProviderEvent[]): ChoiceReader {
  const reader = new ChoiceReader(mintId);
  const message = asObject(choice.message);
  if (choice.error) events.push({ type: 'error', body: { error: choice.error } });
  if (!message || choice.error) return reader;
  reader.readContent(message, events);
  const calls = objectsIn(message.tool_calls);
  const wasCutShort = calls.length > 0 && isCutShort(meaningOfEnding(asString(choice.finish_reason) ?? ''));
  for (const call of calls) reader.calls.readWhole(call, wasCutShort && call === calls.at(-1), events);
  const hasOutput = reader.hasOutput || reader.calls.count > 0;
  const ending = asString(choice.finish_reason) || (hasOutput ? 'stop' : undefined);
  if (ending) reader.readEnding(choice, ending, events);
  return reader;
}

export function readAnswer(body: JsonObject, mintId: () => string): WholeReading {
  if (body.error || body.object === 'error') return { events: [{ type: 'error', body }] };
  const events: ProviderEvent[] = [];
  const readers: ChoiceReader[] = [];
  const choices = objectsIn(body.choices);
  checkPartCount(choices.length);
  for (const choice of choices) readers.push(readChoice(choice, mintId, events));
  const reason = readers[0]?.finishReason;
  if (reason) events.push({ type: 'finish', reason, usage: readUsage(body) });
  return { events, repaired: readers.some((reader) => reader.takeRepaired()) ? body : undefined };
}
