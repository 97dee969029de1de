// Reads the parts of a request that hold text or media.
import { asString, type JsonObject } from '../../base/json/value';
import type { ContentPart, Conversation, MediaSource } from '../conversation';
import { longTextPart } from '../parts';
import { field, keysOutside, objectField } from './fields';

export type Losses = Pick<Conversation, 'dropped' | 'untranslatable'>;

const BESIDE_CONTENT = new Set(['thought', 'thoughtSignature']);
/** Traces of work that Google's servers did, whose outcome the model's own text tells. */
const SERVER_TRACE = /^(executable_?code|code_?execution_?result|tool_?call|tool_?response)$/i;
const ONLY_GOOGLE_CAN_FETCH = /^(?!https?:)|^https:\/\/generativelanguage\.googleapis\.com\//;

/** Google's Python SDK writes base64 in the alphabet for URLs, which other providers reject. */
function inStandardAlphabet(base64: string): string {
  const isForUrls = base64.includes('-') || base64.includes('_');
  return isForUrls ? Buffer.from(base64, 'base64url').toString('base64') : base64;
}

function readSource(media: JsonObject, mediaType: string): MediaSource | undefined {
  const data = asString(media.data);
  if (data) return { mediaType, base64: inStandardAlphabet(data) };
  const url = asString(field(media, 'fileUri'));
  return url && !ONLY_GOOGLE_CAN_FETCH.test(url) ? { url } : undefined;
}

function readMedia(wire: JsonObject, media: JsonObject, { untranslatable }: Losses): ContentPart {
  const stated = asString(field(media, 'mimeType')) ?? 'unknown';
  const mediaType = stated === 'application/json' ? 'text/plain' : stated;
  const source = readSource(media, mediaType);
  if (source && mediaType.startsWith('image/')) return { type: 'image', source, wire };
  if (source && (mediaType === 'application/pdf' || mediaType.startsWith('text/'))) {
    return { type: 'document', source, name: asString(field(media, 'displayName')), wire };
  }
  untranslatable.push(source ? `media of type ${mediaType.slice(0, 60)}` : 'a file that Google stores');
  return { type: 'native', wire };
}

export function readContentPart(wire: JsonObject, losses: Losses): ContentPart {
  const long = longTextPart(wire, 'text', wire);
  if (long) return long;
  if (typeof wire.text === 'string') return { type: 'text', text: wire.text, wire };
  const media = objectField(wire, 'inlineData') ?? objectField(wire, 'fileData');
  if (media) return readMedia(wire, media, losses);
  const kind = keysOutside(wire, BESIDE_CONTENT)[0]?.slice(0, 60);
  if (kind) losses[SERVER_TRACE.test(kind) ? 'dropped' : 'untranslatable'].push(`a part with ${kind}`);
  return { type: 'native', wire };
}
