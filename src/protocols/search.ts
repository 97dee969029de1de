// Web search that the provider itself runs: what a request asks of it, and what an answer found.
import { asObject, asString, type Json, type JsonObject, stringsIn } from '../base/json/value';
import type { Conversation, WebSearch } from './conversation';
import type { Found, Source } from './events';

const MAX_FOUND = 100;
const MAX_LENGTH = 2000;

export const SEARCH_FIX =
  'Set the agent\'s "search_model" to a model that can search, at Anthropic, OpenAI, Gemini or OpenRouter.';

/** Later in a conversation, a model that is only offered search may rightly answer without it. */
export function mustSearch({ search, messages }: Conversation): boolean {
  if (!search?.isDemanded) return false;
  return search.isForced === true || messages.every(({ role }) => role !== 'assistant');
}

export function readDomains(value: Json | undefined): string[] | undefined {
  const domains = stringsIn(value);
  return domains.length > 0 ? domains : undefined;
}

/** Anthropic and OpenAI write a location alike. */
export function readLocation(value: Json | undefined): JsonObject | undefined {
  const { city, region, country, timezone } = asObject(value) ?? {};
  const place = Object.entries({ city, region, country, timezone }).filter(([, name]) => asString(name));
  return place.length > 0 ? { type: 'approximate', ...Object.fromEntries(place) } : undefined;
}

export function domainInstruction({ allowedDomains, blockedDomains }: Partial<WebSearch>): string {
  const allowed = allowedDomains && `Use only sources from these domains: ${allowedDomains.join(', ')}.`;
  const blocked = blockedDomains && `Use no sources from these domains: ${blockedDomains.join(', ')}.`;
  return [allowed, blocked].filter(Boolean).join(' ');
}

/** Clients show these as links, so only web addresses count. */
export function readSource(url: Json | undefined, title: Json | undefined): Source[] {
  if (typeof url !== 'string' || url.length > MAX_LENGTH || !/^https?:\/\//i.test(url)) return [];
  return [{ url, title: asString(title)?.slice(0, MAX_LENGTH) || undefined }];
}

/** Each query and source once. Sources that are cited come with a title, and go before those that were only seen. */
export function mergeFound(known: Found | undefined, more: Found): Found {
  const all = [...(known?.sources ?? []), ...more.sources];
  const byUrl = new Map<string, Source>();
  for (const source of [...all.filter(({ title }) => title), ...all]) {
    if (!byUrl.has(source.url)) byUrl.set(source.url, source);
  }
  const queries = new Set([
    ...(known?.queries ?? []),
    ...more.queries.map((query) => query.slice(0, MAX_LENGTH)),
  ]);
  return { queries: [...queries].slice(0, MAX_FOUND), sources: [...byUrl.values()].slice(0, MAX_FOUND) };
}
