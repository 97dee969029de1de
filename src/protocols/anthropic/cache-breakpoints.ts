import type { JsonObject } from '../../base/json/value';

export interface WrittenMessage extends JsonObject {
  role: string;
  content: JsonObject[];
}

/**
 * Marks the four places allowed: the ends of the tools, of the system text and of the last two user
 * messages. The earlier of those is where the previous request ended. The provider looks back only 20
 * blocks from a mark, so without it a turn with many tool calls would miss that request's cache entry.
 */
export function addCacheBreakpoints(
  tools: JsonObject[],
  system: JsonObject[],
  messages: WrittenMessage[],
): void {
  const lastFromUser = messages.filter((message) => message.role === 'user').slice(-2);
  for (const blocks of [tools, system, ...lastFromUser.map((message) => message.content)]) {
    const last = blocks.at(-1);
    if (last) last.cache_control = { type: 'ephemeral' };
  }
}
