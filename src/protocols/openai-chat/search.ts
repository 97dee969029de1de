// Chat has no search tool. OpenRouter adds one, and gives its sources as OpenAI's search models do.
import { asObject, type JsonObject, objectsIn } from '../../base/json/value';
import type { WebSearch } from '../conversation';
import type { Found } from '../events';
import { readSource } from '../search';

export function writeSearchTool({ allowedDomains, blockedDomains, maxUses }: WebSearch): JsonObject {
  const parameters = { allowed_domains: allowedDomains, excluded_domains: blockedDomains, max_uses: maxUses };
  const hasParameters = Object.values(parameters).some(Boolean);
  return { type: 'openrouter:web_search', parameters: hasParameters ? parameters : undefined };
}

export function readFound({ annotations }: JsonObject): Found | undefined {
  const citations = objectsIn(annotations).map((one) => asObject(one.url_citation) ?? one);
  const sources = citations.flatMap(({ url, title }) => readSource(url, title));
  return sources.length > 0 ? { queries: [], sources } : undefined;
}
