// Some providers reject, and some silently ignore, JSON Schema keywords that they do not know.

import { stringifyExact } from '../../base/json/exact';
import {
  asObject,
  asString,
  isObject,
  type Json,
  type JsonObject,
  objectsIn,
  stringsIn,
} from '../../base/json/value';
import type { Quirks } from '../../config/presets/quirks';
import type { Tool } from '../conversation';
import { withArrayItems } from './array-items';

type Dialect = 'gemini' | 'ollama' | 'plain';

const STRUCTURE = ['type', 'description', 'enum', 'items', 'anyOf', 'properties', 'required'];
const KEYWORDS: Record<Dialect, Set<string>> = {
  ollama: new Set(STRUCTURE),
  // Strict mode demands `additionalProperties`.
  plain: new Set([...STRUCTURE, 'additionalProperties']),
  gemini: new Set([
    ...STRUCTURE,
    ...['title', 'nullable', 'default', 'pattern', 'minimum', 'maximum'],
    ...['minItems', 'maxItems', 'minLength', 'maxLength'],
  ]),
};

/** References that fan out would otherwise grow a small schema without bound. */
const MAX_INLINED_REFERENCES = 500;

interface Walk {
  root: JsonObject;
  dialect: Dialect;
  inlined: number;
}

function resolvePointer(root: JsonObject, reference: string): JsonObject | undefined {
  const steps = reference.split('/').slice(1);
  return steps.reduce<JsonObject | undefined>(
    (node, step) => asObject(node?.[step.replaceAll('~1', '/').replaceAll('~0', '~')]),
    root,
  );
}

function mergeSchemas(schemas: JsonObject[]): JsonObject {
  const merged: JsonObject = Object.assign({}, ...schemas);
  if (!merged.properties) return merged;
  const properties = Object.assign({}, ...schemas.map((schema) => asObject(schema.properties)));
  const required = [...new Set(schemas.flatMap((schema) => stringsIn(schema.required)))];
  return { ...merged, properties, required: required.length > 0 ? required : undefined };
}

/** Says with simpler keywords what `const`, `oneOf` and a list of types say. */
function restate(schema: JsonObject, dialect: Dialect): JsonObject {
  const restated = { ...schema };
  if (schema.const !== undefined) restated.enum = [schema.const];
  if (schema.oneOf) restated.anyOf ??= schema.oneOf;
  if (Array.isArray(schema.items)) restated.items = { anyOf: schema.items };
  if (dialect !== 'gemini') return restated;
  if (Array.isArray(schema.type)) {
    const types = schema.type.filter((type) => type !== 'null');
    if (types.length < schema.type.length) restated.nullable = true;
    restated.type = types.length === 1 ? types[0] : undefined;
    if (types.length > 1) restated.anyOf ??= types.map((type) => ({ type }));
  }
  if (Array.isArray(restated.enum) && restated.enum.some((choice) => typeof choice !== 'string')) {
    restated.description =
      `${asString(schema.description) ?? ''} One of: ${stringifyExact(restated.enum)}`.trim();
    restated.enum = undefined;
  }
  if (restated.type === 'array') restated.items ??= {};
  return restated;
}

function simplify(schema: Json | undefined, walk: Walk, ancestors: string[]): JsonObject {
  if (!isObject(schema)) return {};
  const { $ref: reference, allOf, ...own } = schema;
  if (typeof reference === 'string') {
    const isTooDeep = ancestors.includes(reference) || ++walk.inlined > MAX_INLINED_REFERENCES;
    const target = isTooDeep ? { type: 'object' } : resolvePointer(walk.root, reference);
    return simplify({ ...target, ...own }, walk, [...ancestors, reference]);
  }
  const child = (inner: Json | undefined): JsonObject => simplify(inner, walk, ancestors);
  const known = Object.entries(restate(own, walk.dialect)).filter(([key]) => KEYWORDS[walk.dialect].has(key));
  const result: JsonObject = Object.fromEntries(known);
  if (result.items !== undefined) result.items = child(result.items);
  if (isObject(result.additionalProperties)) result.additionalProperties = child(result.additionalProperties);
  if (result.anyOf !== undefined) result.anyOf = objectsIn(result.anyOf).map(child);
  if (isObject(result.properties)) {
    // The keys here are the names of parameters, even those that look like keywords.
    const parameters = Object.entries(result.properties).map(([name, inner]) => [name, child(inner)]);
    const properties = Object.fromEntries(parameters);
    result.properties = properties;
    result.required &&= stringsIn(result.required).filter((name) => Object.hasOwn(properties, name));
  }
  return allOf ? mergeSchemas([...objectsIn(allOf).map(child), result]) : result;
}

/** The same object when the dialect takes it as it is. */
export function fitSchema(schema: JsonObject, dialect: Quirks['schemaDialect'] | 'plain'): JsonObject {
  if (!dialect) return schema;
  if (dialect === 'openai') return withArrayItems(schema);
  const fitted = simplify(schema, { root: schema, dialect, inlined: 0 }, ['#']);
  return stringifyExact(fitted) === stringifyExact(schema) ? schema : fitted;
}

/** Every provider wants a tool's parameters to be one object, with no choice of shapes at the top. */
export function asObjectSchema(schema: JsonObject | undefined): JsonObject {
  if (!schema) return { type: 'object', properties: {} };
  const resolve = ({ $ref: reference, ...member }: JsonObject): JsonObject =>
    typeof reference === 'string' ? { ...resolvePointer(schema, reference), ...member } : member;
  const { anyOf, oneOf, allOf, ...own } = resolve(schema);
  const choices = objectsIn(anyOf ?? oneOf).map((choice) => ({ properties: resolve(choice).properties }));
  const members = [...choices, ...objectsIn(allOf).map(resolve)];
  const merged = members.length > 0 ? mergeSchemas([...members, { properties: {}, ...own }]) : own;
  return { ...merged, type: 'object', properties: merged.properties ?? {} };
}

/** The tool's own object when that is plain already. */
export function plainSchemaOf({ schema, freeform }: Tool): JsonObject | undefined {
  if (freeform) return schema;
  const hasChoiceOfShapes = !schema || schema.anyOf || schema.oneOf || schema.allOf;
  return hasChoiceOfShapes
    ? asObjectSchema(schema && fitSchema(schema, 'plain'))
    : fitSchema(schema, 'plain');
}
