// Small operations on the conversation model that several protocols need.
import { stringifyExact, tryParseExact } from '../base/json/exact';
import { deferredText, deferText, type LongText } from '../base/json/long-text';
import { isAbsent, isObject, type JsonObject } from '../base/json/value';
import type { MediaSource, Message, Part, TextPart, ToolCallPart } from './conversation';

export function textPart(text: string): TextPart {
  return { type: 'text', text };
}

/** The long text at `holder[key]` as a part, still undecoded. Nothing for any other value. */
export function longTextPart(holder: object, key: string, wire?: JsonObject): TextPart | undefined {
  const text = deferredText(holder, key);
  if (!text) return undefined;
  const part = { type: 'text', wire };
  deferText(part, 'text', text);
  return part as TextPart;
}

/** Reads the content at `holder[key]`, which is a string or a list of blocks. */
export function contentParts<Read>(
  holder: JsonObject,
  key: string,
  readBlock: (block: JsonObject) => Read,
): (Read | TextPart)[] {
  const long = longTextPart(holder, key);
  if (long) return [long];
  const content = holder[key];
  const parts: (Read | TextPart)[] = [];
  for (const item of Array.isArray(content) ? content : [content]) {
    if (isObject(item)) parts.push(readBlock(item));
    else if (typeof item === 'string' && item !== '') parts.push(textPart(item));
  }
  return parts;
}

/** For a request's JSON: a long text goes there without being decoded. */
export function writeText(part: TextPart): string | LongText {
  return deferredText(part, 'text') ?? part.text;
}

/** As `joinText`, for a request's JSON. */
export function writeJoinedText(parts: readonly Part[]): string | LongText {
  const texts = partsOfType(parts, 'text');
  return texts[0] && texts.length === 1 ? writeText(texts[0]) : joinText(texts);
}

export function isBlankText(part: Part): boolean {
  return part.type === 'text' && (deferredText(part, 'text')?.isBlank ?? part.text.trim() === '');
}

export function partsOfType<Type extends Part['type']>(
  parts: readonly Part[],
  type: Type,
): Extract<Part, { type: Type }>[] {
  return parts.filter((part): part is Extract<Part, { type: Type }> => part.type === type);
}

export function joinText(parts: readonly Part[], separator = '\n\n'): string {
  return partsOfType(parts, 'text')
    .map((part) => part.text)
    .join(separator);
}

export function joinReasoning(parts: readonly Part[]): string {
  return partsOfType(parts, 'reasoning')
    .map((part) => part.text)
    .join('');
}

export function isSystem(message: Message): boolean {
  return message.role === 'system' || message.role === 'developer';
}

export function inputAsText({ input }: ToolCallPart): string {
  return typeof input === 'string' ? input : stringifyExact(input);
}

/** Arguments that are not a JSON object, as a cut-off answer leaves them, are kept as text inside one. */
export function inputAsObject({ input }: ToolCallPart): JsonObject {
  if (typeof input !== 'string') return input;
  const parsed = tryParseExact(input.trim() || '{}');
  if (parsed === null) return {};
  return isObject(parsed) ? parsed : { malformed_arguments: input };
}

export function sourceFromUrl(url: string): MediaSource {
  const header = /^data:([^;,]+)(?:;[^;,]+)*?;base64,/.exec(url.slice(0, 256));
  return header?.[1] ? { mediaType: header[1], base64: url.slice(header[0].length) } : { url };
}

export function sourceAsUrl(source: MediaSource): string {
  return 'url' in source ? source.url : `data:${source.mediaType};base64,${source.base64}`;
}

/** The fields of a request that its reader does not carry over. */
export function fieldsOutside(body: JsonObject, known: ReadonlySet<string>): string[] {
  return Object.keys(body).filter((field) => !known.has(field) && !isAbsent(body[field]));
}

/** Joins neighbouring messages of one role. */
export function mergeRuns(messages: readonly Message[]): Message[] {
  const merged: Message[] = [];
  for (const { role, parts } of messages) {
    const last = merged.at(-1);
    if (last?.role !== role) merged.push({ role, parts: [...parts] });
    else for (const part of parts) last.parts.push(part);
  }
  return merged;
}

/** `original` itself when `changed` holds the very same items. */
export function keepIfSame<Item>(original: Item[], changed: Item[]): Item[] {
  const isSame =
    changed.length === original.length && changed.every((item, index) => item === original[index]);
  return isSame ? original : changed;
}

/** Like `flatMap`, but gives back the same array when no item changed. */
export function rewrite<Item>(items: Item[], change: (item: Item, index: number) => Item | Item[]): Item[] {
  let rewritten: Item[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Item;
    const changed = change(item, index);
    const isSame =
      changed === item || (Array.isArray(changed) && changed.length === 1 && changed[0] === item);
    if (!isSame) rewritten ??= items.slice(0, index);
    if (!Array.isArray(changed)) rewritten?.push(changed);
    else if (rewritten) for (const one of changed) rewritten.push(one);
  }
  return rewritten ? keepIfSame(items, rewritten) : items;
}

/** Changes a message's parts. The message keeps its identity when they stay, and goes when they all go. */
export function rewriteParts(message: Message, change: (part: Part) => Part | Part[]): Message[] {
  const parts = rewrite(message.parts, change);
  if (parts === message.parts) return [message];
  return parts.length === 0 ? [] : [{ ...message, parts }];
}
