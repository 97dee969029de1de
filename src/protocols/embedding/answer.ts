// Reads a provider's vectors, and writes them again when they are not in the form that the client asked for.
import { asNumber, asObject, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { ClientRequest, Destination, WholeReading } from '../protocol';
import { EMBEDDING_FORMS } from './forms';
import { readVector } from './vectors';

function sentVectors(body: JsonObject): Json[] {
  if (Array.isArray(body.embeddings)) return body.embeddings;
  const place = (item: JsonObject): number => asNumber(item.index) ?? 0;
  const ordered = objectsIn(body.data).sort((one, other) => place(one) - place(other));
  return ordered.map((item) => item.embedding ?? null);
}

/** A list of numbers is one text, given as tokens. */
function countInputs(input: Json | undefined): number {
  return Array.isArray(input) && typeof input[0] !== 'number' ? input.length : 1;
}

export function readEmbeddings(
  body: JsonObject,
  request: ClientRequest,
  { model }: Destination,
): WholeReading {
  if (body.error || body.object === 'error') return { events: [{ type: 'error', body }] };
  const asked = request.document.value;
  const sent = sentVectors(body);
  const vectors = sent.map((vector) => readVector(asObject(vector)?.values ?? vector) ?? []);
  // With one missing, the client would file the others under the wrong texts.
  if (vectors.length !== countInputs(asked.input) || vectors.some((vector) => vector.length === 0)) {
    const error = { message: 'The answer does not have one vector for each input.', status_code: 502 };
    return { events: [{ type: 'error', body: { error } }] };
  }
  const counts = asObject(body.usage);
  const tokens = asNumber(body.prompt_eval_count ?? counts?.prompt_tokens ?? counts?.total_tokens);
  const usage = tokens === undefined ? undefined : { inputTokens: tokens, outputTokens: 0 };
  const events: WholeReading['events'] = [{ type: 'finish', reason: 'stop', usage }];
  const form = EMBEDDING_FORMS[request.protocol];
  return { events, repaired: form?.writeAnswer?.({ model, body, sent, vectors, tokens }, asked) };
}
