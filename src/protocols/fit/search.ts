import { InexpressibleError } from '../client-error';
import type { Conversation, WebSearch } from '../conversation';
import { textPart } from '../parts';
import type { Destination } from '../protocol';
import { PROTOCOLS } from '../registry';
import { domainInstruction, SEARCH_FIX } from '../search';

function isCarried(
  { isDemanded, isOffline }: WebSearch,
  { tools }: Conversation,
  destination: Destination,
): boolean {
  if (!destination.canSearch) return false;
  const { besideFunctions } = PROTOCOLS[destination.protocol].provider.search ?? {};
  if (tools.length > 0 && !besideFunctions) return false;
  // Another provider would go online, which the client has not allowed.
  return isDemanded || !isOffline;
}

/** For a request that is built afresh: keeps its search if the target has one. Throws `InexpressibleError`. */
export function fitSearch(conversation: Conversation, destination: Destination): Conversation {
  const { search } = conversation;
  if (!search) return conversation;
  if (!isCarried(search, conversation, destination)) {
    if (search.isDemanded) throw new InexpressibleError(search.lossName, SEARCH_FIX);
    return { ...conversation, search: undefined };
  }
  const filters = PROTOCOLS[destination.protocol].provider.search?.filters ?? [];
  const inWords = domainInstruction({
    allowedDomains: filters.includes('allowed') ? undefined : search.allowedDomains,
    blockedDomains: filters.includes('blocked') ? undefined : search.blockedDomains,
  });
  const others = (names: string[]): string[] => names.filter((name) => name !== search.lossName);
  return {
    ...conversation,
    // Each writer forces a search in its own way.
    toolChoice: search.isForced ? undefined : conversation.toolChoice,
    system: inWords ? [...conversation.system, textPart(inWords)] : conversation.system,
    dropped: [...others(conversation.dropped), ...(inWords ? ["enforcement of the search's domains"] : [])],
    untranslatable: others(conversation.untranslatable),
  };
}
