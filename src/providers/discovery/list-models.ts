// Asks one provider for its models.
import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import { NO_PRESET } from '../../config/presets';
import type { ProtocolName } from '../../config/schema/provider';
import { PROTOCOLS } from '../../protocols/registry';
import { addressRequest } from '../address';
import type { ModelFacts } from '../facts';
import type { Credential, Listing, Provider } from '../provider';
import type { Transport } from '../transport';
import { callsBeside, type ListCall, MAX_MODELS, MODEL_ID } from './list-call';
import { listOllama } from './list-ollama';
import { asOllama, withProps } from './local-facts';
import { readModel } from './read-model';

const MAX_PAGES = 50;

function nextPage(page: JsonObject, cursorName: string): Record<string, string> | undefined {
  const token = asString(page.nextPageToken ?? page.next_page_token);
  if (token) return { pageToken: token };
  const last = asString(page.last_id ?? objectsIn(page.data).at(-1)?.id);
  return page.has_more === true && last ? { [cursorName]: last } : undefined;
}

async function listPages(call: ListCall, cursorName: string, everyPage = {}): Promise<Listing> {
  const models = new Map<string, ModelFacts>();
  let query: Record<string, string> | undefined = {};
  for (let pages = 0; query && pages < MAX_PAGES; pages++) {
    const page = await call('models', { ...everyPage, ...query });
    const before = models.size;
    for (const model of objectsIn(page.data ?? page.models)) {
      // Gemini lists "models/gemini-…", and takes the id without that.
      const id = asString(model.id ?? model.name)?.replace(/^models\/(?=[^/]+$)(?!.*\.gguf$)/, '') ?? '';
      const isSwitchedOff = asObject(model.policy)?.state === 'disabled';
      if (MODEL_ID.test(id) && !isSwitchedOff && models.size < MAX_MODELS) models.set(id, readModel(model));
    }
    query = models.size > before ? nextPage(page, cursorName) : undefined;
  }
  return models;
}

const LISTERS: Record<ProtocolName, (call: ListCall, known: Listing | undefined) => Promise<Listing>> = {
  'openai-chat': (call) => listPages(call, 'after'),
  'openai-responses': (call) => listPages(call, 'after'),
  anthropic: (call) => listPages(call, 'after_id'),
  ollama: listOllama,
  gemini: (call) => listPages(call, 'pageToken', { pageSize: '1000' }),
};

/** Throws `RefusedCall`, or the connection's error. */
export async function listModels(
  provider: Provider,
  credential: Credential,
  transport: Transport,
  signal: AbortSignal,
): Promise<Listing> {
  const { protocol: chosen, options = {} } = provider.config;
  const { protocols } = provider.preset;
  // A provider that speaks several protocols has one list, beside the first. One whose URLs name models has its own.
  const hasOwnList = chosen && !(protocols.includes(chosen) && PROTOCOLS[chosen].provider.hasModelField);
  const protocol = hasOwnList ? chosen : protocols[0];
  const callsIn = (spoken: ProtocolName): ListCall => {
    const setting = { protocol: spoken, options, model: '', stream: false };
    return callsBeside(addressRequest(provider, credential, setting), transport, signal);
  };
  const listing = await LISTERS[protocol](callsIn(protocol), provider.listing);
  if (provider.preset.hasProps) return withProps(listing, callsIn(protocol));
  const mayBeOllama = provider.preset === NO_PRESET && protocol === protocols[0];
  return (mayBeOllama && (await asOllama(listing, callsIn('ollama'), provider.listing))) || listing;
}
