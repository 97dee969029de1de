// Asks one provider for its models.
import { tryParseExact } from '../../base/json/exact';
import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { ProtocolName } from '../../config/schema/provider';
import { addressRequest } from '../address';
import type { ModelFacts } from '../facts';
import { fetchWhole, RefusedCall } from '../fetch-whole';
import type { Credential, Listing, Provider } from '../provider';
import type { ProviderRequest, Transport } from '../transport';
import { readModel, readShownModel } from './read-model';

type Call = (route: string, query?: Record<string, string>, body?: object) => Promise<JsonObject>;

const MAX_PAGES = 50;
const MAX_MODELS = 3000;
const MAX_SHOWN_MODELS = 50;
/** An id goes into headers, logs and the UI. */
const MODEL_ID = /^[\x20-\x7e]{1,200}$/;
const MODEL_ROUTE = /\/(chat\/completions|responses|messages|chat)$/;

function callsBeside(modelRequest: ProviderRequest, transport: Transport, signal: AbortSignal): Call {
  return async (route, query = {}, body) => {
    const url = new URL(modelRequest.origin + modelRequest.path);
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    const path = url.pathname.replace(MODEL_ROUTE, `/${route}`) + url.search;
    const payload = body && Buffer.from(JSON.stringify(body));
    const request = { ...modelRequest, method: body ? 'POST' : 'GET', path, body: payload };
    const response = await fetchWhole(transport, request, signal);
    const parsed = tryParseExact(response.text);
    const answer = Array.isArray(parsed) ? { data: parsed } : asObject(parsed);
    const isWhatWasAsked = body !== undefined || Array.isArray(answer?.data ?? answer?.models);
    if (response.status >= 300 || !answer || !isWhatWasAsked) throw new RefusedCall(response);
    return answer;
  };
}

function nextPage(page: JsonObject, cursorName: string): Record<string, string> | undefined {
  const token = asString(page.nextPageToken ?? page.next_page_token);
  if (token) return { pageToken: token };
  const last = asString(page.last_id ?? objectsIn(page.data).at(-1)?.id);
  return page.has_more === true && last ? { [cursorName]: last } : undefined;
}

async function listPages(call: Call, cursorName: string): Promise<Listing> {
  const models = new Map<string, ModelFacts>();
  let query: Record<string, string> | undefined = {};
  for (let pages = 0; query && pages < MAX_PAGES; pages++) {
    const page = await call('models', query);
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

async function listOllama(call: Call, known: Listing | undefined): Promise<Listing> {
  const ids = objectsIn((await call('tags')).models).map(
    (model) => asString(model.name ?? model.model) ?? '',
  );
  const models = new Map<string, ModelFacts>();
  for (const model of ids.filter((id) => MODEL_ID.test(id)).slice(0, MAX_MODELS)) {
    const earlier = known?.get(model);
    const isWorthAsking = earlier?.maxContext === undefined && models.size < MAX_SHOWN_MODELS;
    const shown = isWorthAsking ? await call('show', {}, { model }).catch(() => undefined) : undefined;
    models.set(model, shown ? readShownModel(shown) : (earlier ?? { capabilities: {} }));
  }
  return models;
}

const LISTERS: Record<ProtocolName, (call: Call, known: Listing | undefined) => Promise<Listing>> = {
  'openai-chat': (call) => listPages(call, 'after'),
  'openai-responses': (call) => listPages(call, 'after'),
  anthropic: (call) => listPages(call, 'after_id'),
  ollama: listOllama,
};

/** Throws `RefusedCall`, or the connection's error. */
export function listModels(
  provider: Provider,
  credential: Credential,
  transport: Transport,
  signal: AbortSignal,
): Promise<Listing> {
  const { protocol: chosen, options = {} } = provider.config;
  const { protocols } = provider.preset;
  // A provider that speaks several protocols has one list, beside the first.
  const protocol = chosen && !protocols.includes(chosen) ? chosen : protocols[0];
  const setting = { protocol, options, model: '', stream: false };
  const call = callsBeside(addressRequest(provider, credential, setting), transport, signal);
  return LISTERS[protocol](call, provider.listing);
}
