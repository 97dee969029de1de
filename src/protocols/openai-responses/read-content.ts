import { asObject, asString, type JsonObject, objectsIn } from '../../base/json/value';
import type { ContentPart, MediaSource } from '../conversation';
import { longTextPart, sourceFromUrl, textPart } from '../parts';
import { readEncryptedContent } from './encrypted-content';

const TEXT_TYPES = new Set<unknown>(['input_text', 'output_text', 'text', 'summary_text', 'refusal']);

function readFileSource(wire: JsonObject): MediaSource | undefined {
  const data = asString(wire.file_data);
  if (data)
    return data.startsWith('data:') ? sourceFromUrl(data) : { mediaType: 'application/pdf', base64: data };
  const url = asString(wire.file_url);
  return url ? { url } : undefined;
}

function readPart(wire: JsonObject, untranslatable: string[]): ContentPart {
  if (TEXT_TYPES.has(wire.type)) {
    const long = longTextPart(wire, 'text', wire);
    return long ?? { type: 'text', text: asString(wire.text ?? wire.refusal) ?? '', wire };
  }
  if (wire.type === 'encrypted_content') return { type: 'text', text: readEncryptedContent(wire), wire };
  const imageUrl = asString(wire.image_url) ?? asString(asObject(wire.image_url)?.url);
  if (wire.type === 'input_image' && imageUrl) {
    // Chat has no word for "original".
    const detail = wire.detail === 'original' ? 'high' : asString(wire.detail);
    return { type: 'image', source: sourceFromUrl(imageUrl), detail, wire };
  }
  const source = wire.type === 'input_file' ? readFileSource(wire) : undefined;
  if (source) return { type: 'document', source, name: asString(wire.filename), wire };
  untranslatable.push(wire.file_id ? 'a file given by its id' : `content of type ${asString(wire.type)}`);
  return { type: 'native', wire };
}

/** A message's content or a tool's output. */
export function readContent(item: JsonObject, key: string, untranslatable: string[]): ContentPart[] {
  const long = longTextPart(item, key);
  if (long) return [long];
  const content = item[key];
  if (typeof content === 'string') return [textPart(content)];
  return objectsIn(content).map((wire) => readPart(wire, untranslatable));
}
