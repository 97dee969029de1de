// Lists the members of a request that belong to its protocol, as against what the user or a model wrote.
import { deferredText } from '../../base/json/long-text';
import { asString, isObject, type Json, type JsonObject, type JsonPath } from '../../base/json/value';

export interface Site {
  /** Its path with the positions in lists left out, which all sites of one kind share. */
  place: string;
  /** What an error would call it. */
  word: string;
  path: JsonPath;
  /** Absent for a long text. */
  value: Json | undefined;
  /** The type of the block that it is a field of. */
  blockType?: string;
  kind: 'field' | 'item' | 'tool' | 'keyword' | 'flag';
}

const TOOL_SCHEMAS = new Set(['parameters', 'input_schema', 'parametersJsonSchema']);
/** An object under one of these has keys of the user's own. */
const USERS_OWN =
  /^(input|arguments|args|response|output|format|logit_bias|labels|variables|headers)$|metadata$|schema$/i;
const NAMED_SCHEMAS = new Set(['properties', '$defs', 'definitions']);
const INNER_SCHEMAS = new Set(['items', 'additionalProperties', 'anyOf', 'oneOf', 'allOf']);
const PROTOCOL_WORD = /^[a-z$_][\w$-]{0,63}$/i;

export const SCHEMA_PLACE = 'tools.schema';

function valueAt(holder: JsonObject, key: string): Json | undefined {
  return deferredText(holder, key) ? undefined : holder[key];
}

function* keywordsIn(schema: Json | undefined, path: JsonPath): Generator<Site> {
  if (Array.isArray(schema)) {
    for (const [index, choice] of schema.entries()) yield* keywordsIn(choice, [...path, index]);
  }
  if (!isObject(schema)) return;
  for (const word of Object.keys(schema).filter((key) => PROTOCOL_WORD.test(key))) {
    const value = valueAt(schema, word);
    yield { place: `${SCHEMA_PLACE}.${word}`, word, path: [...path, word], value, kind: 'keyword' };
    if (INNER_SCHEMAS.has(word)) yield* keywordsIn(value, [...path, word]);
    if (!NAMED_SCHEMAS.has(word) || !isObject(value)) continue;
    for (const name of Object.keys(value)) yield* keywordsIn(value[name], [...path, word, name]);
  }
}

function* itemsIn(items: Json[], place: string, listPath: JsonPath): Generator<Site> {
  for (const [index, item] of items.entries()) {
    const path = [...listPath, index];
    if (place === 'include' && typeof item === 'string') {
      yield { place: 'include[]', word: item, path, value: item, kind: 'item' };
    }
    if (!isObject(item)) continue;
    if (place === 'tools' && typeof item.type === 'string' && PROTOCOL_WORD.test(item.type)) {
      yield { place: 'tools[]', word: item.type, path, value: item.type, kind: 'tool' };
    }
    for (const key of Object.keys(item)) yield* sitesAt(item, key, `${place}[].`, path);
  }
}

/** The member `word` of `holder`, and all that is under it. */
export function* sitesAt(
  holder: JsonObject,
  word: string,
  prefix = '',
  above: JsonPath = [],
): Generator<Site> {
  if (!PROTOCOL_WORD.test(word) || !Object.hasOwn(holder, word)) return;
  const value = valueAt(holder, word);
  const place = prefix + word;
  const path = [...above, word];
  yield { place, word, path, value, kind: 'field', blockType: asString(valueAt(holder, 'type')) };
  if (path[0] === 'tools' && TOOL_SCHEMAS.has(word)) yield* keywordsIn(value, path);
  else if (Array.isArray(value)) yield* itemsIn(value, place, path);
  else if (isObject(value) && !USERS_OWN.test(word)) {
    for (const key of Object.keys(value)) yield* sitesAt(value, key, `${place}.`, path);
  }
}
