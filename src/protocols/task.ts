// What a model can be asked for besides a turn of chat: a completion, embeddings, a count of tokens or a compaction.
import { stringifyExact } from '../base/json/exact';
import { type JsonEdit, spliceJson } from '../base/json/splice';
import type { JsonObject } from '../base/json/value';
import type { Quirks } from '../config/presets/quirks';
import { InexpressibleError } from './client-error';
import type { SignatureContext } from './fit/reasoning';
import type { PreparedRequest } from './prepare-request';
import type { ClientRequest, Destination, ProviderRoute, StreamReader } from './protocol';
import { PROTOCOLS } from './registry';

export interface Task {
  name: 'completion' | 'embedding' | 'count_tokens' | 'compaction';
  /** The repair with which `prepare` does the job through chat, for a target that refuses its route. */
  withoutRoute?: { name: string; quirks: Quirks };
  /** Throws `InexpressibleError` for a target that has no such route. */
  prepare(request: ClientRequest, destination: Destination, signatures: SignatureContext): PreparedRequest;
}

function sentFields(body: JsonObject, { quirks }: Destination): { fields: string[]; refused: string[] } {
  const present = Object.keys(body).filter((field) => body[field] !== undefined);
  const refused = present.filter((field) => quirks.refusedParams?.includes(field));
  return { fields: present.filter((field) => !refused.includes(field)), refused };
}

/** The client's own bytes, with the target's model name and these edits. */
export function forwardTo(
  route: ProviderRoute,
  { document }: ClientRequest,
  destination: Destination,
  edits: JsonEdit[],
): PreparedRequest {
  const { fields, refused } = sentFields(document.value, destination);
  const removals = refused.map((field) => ({ path: [field], value: undefined }));
  const body = spliceJson(document, [{ path: ['model'], value: destination.model }, ...edits, ...removals]);
  return { route, body, fields, isForwarded: true, aliases: new Map(), dropped: refused };
}

/** A request that was written afresh for a target of another protocol. */
export function translateTo(
  route: ProviderRoute,
  { conversation }: ClientRequest,
  destination: Destination,
  written: JsonObject,
): PreparedRequest {
  const { untranslatable, dropped } = conversation;
  if (untranslatable.length > 0) throw new InexpressibleError(untranslatable.join(', '));
  const { fields, refused } = sentFields(written, destination);
  const kept = Object.fromEntries(fields.map((field) => [field, written[field]]));
  const model = PROTOCOLS[destination.protocol].provider.hasModelField ? destination.model : undefined;
  const body = Buffer.from(stringifyExact({ model, ...kept }));
  return { route, body, fields, isForwarded: false, aliases: new Map(), dropped: [...dropped, ...refused] };
}

/** A route whose answer is one JSON object, which `readAnswer` puts in the client's form. */
export function wholeRoute(
  endpoint: ProviderRoute['endpoint'],
  readAnswer: ProviderRoute['readAnswer'],
): ProviderRoute {
  // Whatever does not open as JSON yields no event, and so counts as an answer that never came.
  const createStreamReader = (): StreamReader => ({ read: () => '', end: () => '' });
  return { framing: 'sse', endpoint, readAnswer, createStreamReader, writesForClient: true };
}
