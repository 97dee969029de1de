import { tryParseExact } from '../../base/json/exact';
import { asNumber, asObject, asString, type JsonObject, objectsIn, stringsIn } from '../../base/json/value';
import type { Message, Part, WebSearch } from '../conversation';
import type { Found } from '../events';
import { rewrite, rewriteParts } from '../parts';
import { readDomains, readLocation, readSource } from '../search';

export const SEARCH_NAME = 'web_search';
const OWN_ID = 'srvtoolu_turnout';

export function isSearchTool({ type }: JsonObject): boolean {
  return asString(type)?.startsWith('web_search_') === true;
}

export function readSearchTool(wire: JsonObject): Omit<WebSearch, 'lossName' | 'isDemanded'> {
  return {
    allowedDomains: readDomains(wire.allowed_domains),
    blockedDomains: readDomains(wire.blocked_domains),
    maxUses: asNumber(wire.max_uses),
    location: readLocation(wire.user_location),
  };
}

/** The first version, which every model that searches takes. It refuses both lists of domains at once. */
export function writeSearchTool({
  allowedDomains,
  blockedDomains,
  maxUses,
  location,
}: WebSearch): JsonObject {
  return {
    type: 'web_search_20250305',
    name: SEARCH_NAME,
    allowed_domains: allowedDomains,
    blocked_domains: allowedDomains ? undefined : blockedDomains,
    max_uses: maxUses,
    user_location: location,
  };
}

/** `input` is that of the search's own block, as JSON text. Nothing for a search that failed. */
export function readSearchResult({ content }: JsonObject, input: string): Found | undefined {
  if (!Array.isArray(content)) return undefined;
  const sources = objectsIn(content).flatMap(({ url, title }) => readSource(url, title));
  return { queries: stringsIn(asObject(tryParseExact(input))?.query), sources };
}

export function writeSearchBlocks({ queries, sources }: Found, answerId: string): [JsonObject, JsonObject] {
  const id = OWN_ID + answerId;
  const content = sources.map(({ url, title = url }) => ({
    type: 'web_search_result',
    url,
    title,
    encrypted_content: '',
    page_age: null,
  }));
  return [
    { type: 'server_tool_use', id, name: SEARCH_NAME, input: { query: queries.join('; ') } },
    { type: 'web_search_tool_result', tool_use_id: id, content },
  ];
}

function isOwnBlock(part: Part): boolean {
  return (
    part.type === 'native' && asString(part.wire.tool_use_id ?? part.wire.id)?.startsWith(OWN_ID) === true
  );
}

/** Anthropic takes back only the results that it encrypted. What the model made of the others is in its text. */
export function withoutOwnSearches(messages: Message[]): Message[] {
  return rewrite(messages, (message) =>
    message.parts.some(isOwnBlock)
      ? rewriteParts(message, (part) => (isOwnBlock(part) ? [] : part))
      : message,
  );
}
