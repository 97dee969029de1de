// Local servers tell more about a model than their OpenAI-style lists hold.
import { asBoolean, asObject } from '../../base/json/value';
import type { ModelFacts } from '../facts';
import type { Listing } from '../provider';
import type { ListCall } from './list-call';
import { listOllama } from './list-ollama';

/** llama.cpp's `/props`. With several models it is a router, which would load one to answer. */
export async function withProps(listing: Listing, call: ListCall): Promise<Listing> {
  const [only] = listing;
  if (!only || listing.size > 1) return listing;
  const [id, facts] = only;
  const props = await call('../props').catch(() => undefined);
  const vision = asBoolean(asObject(props?.modalities)?.vision);
  return new Map([[id, { ...facts, capabilities: { ...facts.capabilities, vision } }]]);
}

/**
 * Through its `/v1`, Ollama can't be given a window, and cuts a conversation to a small one without a word. So a
 * provider that turns out to be an Ollama is spoken to in Ollama's own protocol.
 */
export async function asOllama(
  listing: Listing,
  call: ListCall,
  known?: Listing,
): Promise<Listing | undefined> {
  const ids = [...listing.keys()];
  if (ids.length === 0 || !ids.every((id) => id.includes(':'))) return undefined;
  const own = await listOllama(call, known).catch(() => undefined);
  if (!own || !ids.every((id) => own.has(id))) return undefined;
  const native = (facts: ModelFacts): ModelFacts => ({ ...facts, protocols: ['ollama'] });
  return new Map([...own].map(([id, facts]) => [id, native(facts)]));
}
