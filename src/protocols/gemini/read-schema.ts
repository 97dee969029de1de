// Google's own form of schema has upper-case types, `nullable`, and numbers written as text.
import { isObject, type Json, type JsonObject, stringsIn } from '../../base/json/value';
import { inCamelCase } from './fields';

const NAMED_SCHEMAS = new Set(['properties', 'patternProperties', '$defs', 'definitions']);
const INNER_SCHEMAS = new Set([
  'items',
  'prefixItems',
  'additionalProperties',
  'anyOf',
  'oneOf',
  'allOf',
  'not',
]);
const COUNT = /^(min|max)(Items|Length|Properties)$/;
const SPELLED_TWO_WAYS =
  /^(any_of|additional_properties|property_ordering|(min|max)_(items|length|properties))$/;
const RENAMED = new Map([
  ['ref', '$ref'],
  ['defs', '$defs'],
]);

function readInner(value: Json | undefined): Json {
  if (Array.isArray(value)) return value.map(readInner);
  return isObject(value) ? readSchema(value) : (value ?? null);
}

function readType(type: Json): Json | undefined {
  if (Array.isArray(type)) return stringsIn(type).map((one) => one.toLowerCase());
  if (typeof type !== 'string') return type;
  return type === 'TYPE_UNSPECIFIED' ? undefined : type.toLowerCase();
}

function readKeyword(keyword: string, value: Json): Json | undefined {
  if (keyword === 'type') return readType(value);
  if (INNER_SCHEMAS.has(keyword)) return readInner(value);
  if (NAMED_SCHEMAS.has(keyword) && isObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, readInner(inner)]));
  }
  if (keyword === 'propertyOrdering' || (keyword === 'format' && value === 'enum')) return undefined;
  if (typeof value !== 'string') return value;
  if (keyword === '$ref') return value.replace(/^#\/defs\//, '#/$defs/');
  return COUNT.test(keyword) ? Number(value) : value;
}

function withNull({ type, anyOf, enum: choices, ...rest }: JsonObject): JsonObject {
  return {
    ...rest,
    ...(type && { type: [...new Set([...stringsIn(type), 'null'])] }),
    ...(Array.isArray(anyOf) && { anyOf: [...anyOf, { type: 'null' }] }),
    ...(Array.isArray(choices) && { enum: [...new Set([...choices, null])] }),
  };
}

/** The same in JSON Schema. Clients mix the two forms, so this takes either. */
export function readSchema({ nullable, ...written }: JsonObject): JsonObject {
  const keywords = Object.entries(written).flatMap(([key, value = null]) => {
    const keyword = SPELLED_TWO_WAYS.test(key) ? inCamelCase(key) : (RENAMED.get(key) ?? key);
    const isUnset = value === null && keyword !== 'const' && keyword !== 'default';
    const read = isUnset ? undefined : readKeyword(keyword, value);
    return read === undefined ? [] : [[keyword, read]];
  });
  const schema: JsonObject = Object.fromEntries(keywords);
  if ((schema.type === 'integer' || schema.type === 'number') && Array.isArray(schema.enum)) {
    schema.enum = schema.enum.map((choice) => (typeof choice === 'string' ? Number(choice) : choice));
  }
  return nullable === true ? withNull(schema) : schema;
}
