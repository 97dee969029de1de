import { asObject, asString, type Json, type JsonObject, objectsIn, stringsIn } from '../../base/json/value';
import type { WebSearch } from '../conversation';
import type { Found } from '../events';
import { readDomains, readLocation, readSource } from '../search';

export const SEARCH_SOURCES = 'web_search_call.action.sources';

function isSearch(value: Json | undefined): boolean {
  return asString(asObject(value)?.type)?.startsWith('web_search') === true;
}

export function readSearch(
  { tools, tool_choice: choice }: JsonObject,
  hasFunctions: boolean,
): WebSearch | undefined {
  const wire = objectsIn(tools).find(isSearch);
  const allowed = asObject(choice)?.tools;
  if (!wire || choice === 'none' || (Array.isArray(allowed) && !allowed.some(isSearch))) return undefined;
  const isForced = isSearch(choice) || (choice === 'required' && !hasFunctions);
  const filters = asObject(wire.filters);
  return {
    lossName: `the tool ${asString(wire.type)}`,
    isDemanded: isForced || !hasFunctions,
    isForced,
    isOffline: wire.external_web_access === false,
    allowedDomains: readDomains(filters?.allowed_domains),
    blockedDomains: readDomains(filters?.blocked_domains),
    location: readLocation(wire.user_location),
  };
}

export function writeSearchTool({ allowedDomains, location, isOffline }: WebSearch): JsonObject {
  return {
    type: 'web_search',
    filters: allowedDomains && { allowed_domains: allowedDomains },
    user_location: location,
    external_web_access: isOffline ? false : undefined,
  };
}

/** What a finished item shows of a search: the search itself, or a message's citations. */
export function readFound(item: JsonObject): Found | undefined {
  if (item.type === 'web_search_call' && item.status !== 'failed') {
    const { query, queries, url, sources } = asObject(item.action) ?? {};
    const seen = [{ url }, ...objectsIn(sources)].flatMap((one: JsonObject) =>
      readSource(one.url, one.title),
    );
    return { queries: stringsIn(queries ?? query), sources: seen };
  }
  const citations = objectsIn(item.content).flatMap((part) => objectsIn(part.annotations));
  const sources = citations.flatMap(({ url, title }) => readSource(url, title));
  return sources.length > 0 ? { queries: [], sources } : undefined;
}

export function writeSearchCall({ queries, sources }: Found): JsonObject {
  const seen = sources.map(({ url }) => ({ type: 'url', url }));
  const action = { type: 'search', query: queries[0] ?? '', queries, sources: seen };
  return { type: 'web_search_call', status: 'completed', action };
}

/** Which words rest on which source does not cross, so all are cited at the text's end. */
export function writeCitations(found: Found | undefined, text: string): JsonObject[] {
  if (!found) return [];
  const end = [...text].length;
  return found.sources.map(({ url, title = url }) => ({
    type: 'url_citation',
    url,
    title,
    start_index: end,
    end_index: end,
  }));
}
