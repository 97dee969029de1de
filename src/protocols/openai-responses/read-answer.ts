import { type JsonObject, objectsIn } from '../../base/json/value';
import type { ProviderEvent } from '../events';
import type { WholeReading } from '../protocol';
import { failureOf, OutputReader } from './read-output';
import { ResponseRepairer } from './response-repairer';

export function readAnswer(body: JsonObject, mintId: () => string): WholeReading {
  const failure = failureOf(body);
  if (failure) return { events: [{ type: 'error', body: failure }] };
  const isUnfinished = body.status === 'in_progress' || body.status === 'queued';
  if (!Array.isArray(body.output) || (isUnfinished && body.background !== true)) return { events: [] };
  const repairer = new ResponseRepairer(mintId);
  repairer.repairWholeResponse(body);
  const events: ProviderEvent[] = [];
  const reader = new OutputReader();
  for (const [position, item] of objectsIn(body.output).entries()) reader.end(position, item, events);
  events.push(reader.finish(body));
  return { events, repaired: repairer.takeRepaired() ? body : undefined };
}
