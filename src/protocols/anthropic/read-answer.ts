import { asObject, type JsonObject, objectsIn } from '../../base/json/value';
import { isCutShort } from '../answer/endings';
import type { ProviderEvent } from '../events';
import { keepIfSame } from '../parts';
import type { WholeReading } from '../protocol';
import { readFinish, repairedStopReason, writeUsage } from './ending';
import { BlockReader } from './read-blocks';

/** A call that the limit cut off comes as an object of the parameters so far, which would pass for all of them. */
function reopenLastCall(events: ProviderEvent[]): void {
  const last = events.at(-1);
  if (last?.type === 'tool-input') last.text = last.text.slice(0, -1);
}

export function readAnswer(body: JsonObject, mintId: () => string): WholeReading {
  if (body.error || body.type === 'error') return { events: [{ type: 'error', body }] };
  const sent = objectsIn(body.content);
  if (sent.length === 0 && !body.stop_reason) return { events: [] };

  const events: ProviderEvent[] = [];
  const reader = new BlockReader(mintId);
  const content = sent.map((wire) => {
    const block = reader.open(wire, events);
    reader.close(block, events);
    return block.wire;
  });
  const failure = events.find((event) => event.type === 'error');
  if (failure) return { events: [failure] };

  const usage = asObject(body.usage);
  const stopReason = repairedStopReason(body, reader.hasCalls);
  const repaired = { ...body, content, stop_reason: stopReason, usage: usage ?? writeUsage() };
  const finish = readFinish(repaired, usage);
  if (isCutShort(finish.reason)) reopenLastCall(events);
  events.push(finish);
  const hasSoundContent = Array.isArray(body.content) && keepIfSame(sent, content) === sent;
  const isSound = hasSoundContent && stopReason === body.stop_reason && usage;
  return { events, repaired: isSound ? undefined : repaired };
}
