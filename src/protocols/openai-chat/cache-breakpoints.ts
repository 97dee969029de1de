// Claude behind a gateway caches only up to a mark. A mark on the whole request would be simpler, but with
// one OpenRouter routes to Anthropic alone, and no longer to Bedrock or Vertex.
import type { JsonEdit } from '../../base/json/splice';
import { type JsonObject, objectsIn } from '../../base/json/value';
import type { ClientRequest } from '../protocol';

/** Claude caches no prompt under 1,024 tokens. */
const SHORTEST_CACHED_BYTES = 4096;

/** Only text can bear a mark. */
function markedContent({ content }: JsonObject): JsonObject[] | undefined {
  const parts = Array.isArray(content) ? objectsIn(content) : [{ type: 'text', text: content }];
  const last = parts.findLast((part) => part.text);
  return (
    last && parts.map((part) => (part === last ? { ...part, cache_control: { type: 'ephemeral' } } : part))
  );
}

/**
 * The new content by position, for the ends of the opening system text and of the user's last two turns.
 * The earlier of those is where the previous request ended.
 */
function findBreakpoints(messages: JsonObject[]): Map<number, JsonObject[] | undefined> {
  const roles = messages.map(({ role }) => role);
  const systemEnd = roles.findIndex((role) => role !== 'system' && role !== 'developer') - 1;
  const turnEnds = [...roles.keys()].filter(
    (index) => roles[index] !== 'assistant' && (roles[index + 1] ?? 'assistant') === 'assistant',
  );
  const places = [systemEnd, ...turnEnds.slice(-2)];
  return new Map(places.map((index) => [index, markedContent(messages[index] ?? {})]));
}

export function withCacheBreakpoints(messages: JsonObject[]): JsonObject[] {
  const breakpoints = findBreakpoints(messages);
  return messages.map((message, index) => {
    const content = breakpoints.get(index);
    return content ? { ...message, content } : message;
  });
}

/** Like to like. A client that sets marks knows best, and more than four are an error. */
export function cacheBreakpointEdits({ document: { bytes, value } }: ClientRequest): JsonEdit[] {
  if (bytes.length < SHORTEST_CACHED_BYTES || bytes.includes('"cache_control"')) return [];
  return [...findBreakpoints(objectsIn(value.messages))].flatMap(([index, content]) =>
    content ? { path: ['messages', index, 'content'], value: content } : [],
  );
}
