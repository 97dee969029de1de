import { setMaxListeners } from 'node:events';
import { tryParseExact } from '../../base/json/exact';
import { asObject, type JsonObject } from '../../base/json/value';
import { fetchWhole, RefusedCall } from '../fetch-whole';
import type { ProviderRequest, Transport } from '../transport';

/** `route` is relative to the folder of the provider's chat route. With a body it is a POST. */
export type ListCall = (route: string, query?: Record<string, string>, body?: object) => Promise<JsonObject>;

export const MAX_MODELS = 3000;
/** An id goes into headers, logs and the UI. */
export const MODEL_ID = /^[\x20-\x7e]{1,200}$/;
const MODEL_ROUTE = /\/(chat\/completions|responses|messages|chat|models\/:generateContent)$/;

export function callsBeside(
  modelRequest: ProviderRequest,
  transport: Transport,
  signal: AbortSignal,
): ListCall {
  // Ollama's models are all asked about at once.
  setMaxListeners(0, signal);
  return async (route, query = {}, body) => {
    const url = new URL(modelRequest.origin + modelRequest.path);
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    url.pathname = url.pathname.replace(MODEL_ROUTE, `/${route}`);
    const payload = body && Buffer.from(JSON.stringify(body));
    const request = {
      ...modelRequest,
      method: body ? 'POST' : 'GET',
      path: url.pathname + url.search,
      body: payload,
    };
    const response = await fetchWhole(transport, request, signal);
    const parsed = tryParseExact(response.text);
    const answer = Array.isArray(parsed) ? { data: parsed } : asObject(parsed);
    const isList = route === 'models' || route === 'tags';
    const isWhatWasAsked = !isList || Array.isArray(answer?.data ?? answer?.models);
    if (response.status >= 300 || !answer || !isWhatWasAsked) throw new RefusedCall(response);
    return answer;
  };
}
