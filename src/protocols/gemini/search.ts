import { asObject, type JsonObject, objectsIn, stringsIn } from '../../base/json/value';
import type { Found } from '../events';
import { readSource } from '../search';

export const SEARCH_TOOL: JsonObject = { googleSearch: {} };

export function isSearchTool(key: string): boolean {
  return /^google_?search(_?retrieval)?$/i.test(key);
}

/** An answer that needed no search has this field too, empty. */
export function readFound(candidate: JsonObject | undefined): Found | undefined {
  const grounding = asObject(candidate?.groundingMetadata);
  if (!grounding) return undefined;
  const queries = stringsIn(grounding.webSearchQueries);
  const pages = objectsIn(grounding.groundingChunks).map(({ web }) => asObject(web));
  const sources = pages.flatMap((page) => readSource(page?.uri, page?.title));
  return queries.length + sources.length > 0 ? { queries, sources } : undefined;
}

export function writeGrounding({ queries, sources }: Found): JsonObject {
  const groundingChunks = sources.map(({ url, title = url }) => ({ web: { uri: url, title } }));
  return { webSearchQueries: queries, groundingChunks };
}
