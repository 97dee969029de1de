// Reads the blocks of a request that hold text or media.
import { asObject, asString, type Json, type JsonObject, objectsIn } from '../../base/json/value';
import type { ContentPart, Conversation, MediaSource } from '../conversation';
import { longTextPart } from '../parts';

export type Losses = Pick<Conversation, 'dropped' | 'untranslatable'>;

/** Traces of work that Anthropic's servers did, whose outcome the assistant's own text tells. */
const SERVER_TRACE = /^(server_tool_use|mcp_tool_use|mcp_tool_listing|fallback|\w+_tool_result)$/;

/** These are read with the tools. */
export const TOOL_CHANGES: readonly Json[] = ['tool_addition', 'tool_removal'];

function readSource(source: JsonObject | undefined): MediaSource | undefined {
  const url = asString(source?.url);
  if (url) return { url };
  const mediaType = asString(source?.media_type);
  const base64 = asString(source?.data);
  return source?.type === 'base64' && mediaType && base64 ? { mediaType, base64 } : undefined;
}

/** Nothing when the content holds more than text. */
function plainTextOf(content: Json | undefined): string | undefined {
  if (!Array.isArray(content)) return asString(content);
  const texts = objectsIn(content).map((block) => asString(block.text));
  return texts.includes(undefined) ? undefined : texts.join('\n\n');
}

function withHeadings(headings: (Json | undefined)[], text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  return [...headings.map(asString).filter(Boolean), text].join('\n\n');
}

/** The block as words, where words say all that it does. */
function textOf(block: JsonObject): string | undefined {
  const source = asObject(block.source);
  switch (block.type) {
    case 'text':
      return asString(block.text) ?? '';
    case 'tool_reference':
      return `The tool ${asString(block.tool_name)} is now available.`;
    case 'search_result':
      return withHeadings([block.title, block.source], plainTextOf(block.content));
    case 'document': {
      const text = plainTextOf(source?.type === 'text' ? source.data : source?.content);
      return withHeadings([block.title, block.context], text);
    }
    case 'compaction':
      return asString(block.content);
    default:
      return undefined;
  }
}

export function readContentBlock(wire: JsonObject, losses: Losses): ContentPart {
  if (asObject(wire.citations)?.enabled) losses.dropped.push('citations');
  const long = wire.type === 'text' && longTextPart(wire, 'text', wire);
  if (long) return long;
  const text = textOf(wire);
  if (text !== undefined) return { type: 'text', text, wire };
  const source = readSource(asObject(wire.source));
  if (source && wire.type === 'image') return { type: 'image', source, wire };
  if (source && wire.type === 'document')
    return { type: 'document', source, name: asString(wire.title), wire };

  const type = asString(wire.type)?.slice(0, 60) ?? 'unknown';
  if (asObject(wire.source)?.type === 'file') losses.untranslatable.push('a file id');
  else if (SERVER_TRACE.test(type)) losses.dropped.push(`content of type ${type}`);
  else if (!TOOL_CHANGES.includes(type)) losses.untranslatable.push(`content of type ${type}`);
  return { type: 'native', wire };
}
