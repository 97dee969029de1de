// Anthropic enforces only part of JSON Schema in an answer, and rejects a schema that uses the rest.
import { stringifyExact } from '../../base/json/exact';
import { asObject, asString, isObject, type Json, type JsonObject } from '../../base/json/value';

const PLAIN_KEYWORDS = new Set(['type', 'title', 'description', 'enum', 'const', 'required', 'default']);
const SILENT_KEYWORDS = new Set(['$schema', '$id', '$comment', 'additionalProperties']);
const NAMED_SCHEMAS = new Set(['properties', '$defs', 'definitions']);
const SCHEMA_LISTS = new Set(['anyOf', 'oneOf', 'allOf']);
const SHAPE_KEYWORDS = ['type', 'enum', 'const', '$ref', ...SCHEMA_LISTS];
const FORMATS = new Set<Json>([
  ...['date-time', 'time', 'date', 'duration'],
  ...['email', 'hostname', 'uri', 'ipv4', 'ipv6', 'uuid'],
]);
const LOCAL_REFERENCE = /^#\/(\$defs|definitions)\/([^/]+)$/;

class UnenforceableError extends Error {}

interface Walk {
  root: JsonObject;
  /** For each reference met, whether the check of what it points to has ended. */
  references: Map<string, boolean>;
}

function checkReference(reference: string, walk: Walk): void {
  const isChecked = walk.references.get(reference);
  if (isChecked) return;
  const [, group, name] = LOCAL_REFERENCE.exec(reference) ?? [];
  const isRecursive = isChecked === false;
  if (isRecursive || !group || !name) throw new UnenforceableError();
  walk.references.set(reference, false);
  narrow(asObject(walk.root[group])?.[name], walk);
  walk.references.set(reference, true);
}

function isEnforced(keyword: string, value: Json): boolean {
  if (keyword === 'format') return FORMATS.has(value);
  if (keyword === 'minItems') return value === 0 || value === 1;
  return keyword === '$ref' || PLAIN_KEYWORDS.has(keyword);
}

/** Every object must be closed, and closing one whose keys are free would forbid the answer itself. */
function hasFreeKeys({ properties, additionalProperties }: JsonObject): boolean {
  return additionalProperties !== false && (Boolean(additionalProperties) || !isObject(properties));
}

function narrow(schema: Json | undefined, walk: Walk): JsonObject {
  if (!isObject(schema) || !SHAPE_KEYWORDS.some((keyword) => keyword in schema))
    throw new UnenforceableError();
  const isObjectType = [schema.type].flat().includes('object');
  if (isObjectType && hasFreeKeys(schema)) throw new UnenforceableError();
  if (typeof schema.$ref === 'string') checkReference(schema.$ref, walk);

  const narrowed: JsonObject = {};
  const hints: string[] = [];
  for (const [keyword, value] of Object.entries(schema)) {
    if (value === undefined || SILENT_KEYWORDS.has(keyword)) continue;
    if (NAMED_SCHEMAS.has(keyword) && isObject(value)) {
      const members = Object.entries(value).map(([name, member]) => [name, narrow(member, walk)]);
      narrowed[keyword] = Object.fromEntries(members);
    } else if (SCHEMA_LISTS.has(keyword) && Array.isArray(value)) {
      narrowed[keyword === 'oneOf' ? 'anyOf' : keyword] = value.map((member) => narrow(member, walk));
    } else if (keyword === 'items') {
      narrowed.items = narrow(value, walk);
    } else if (isEnforced(keyword, value)) {
      narrowed[keyword] = value;
    } else {
      hints.push(`${keyword}: ${stringifyExact(value)}`);
    }
  }
  if (hints.length > 0) {
    narrowed.description = `${asString(schema.description) ?? ''} (${hints.join(', ')})`.trim();
  }
  return isObjectType ? { ...narrowed, additionalProperties: false } : narrowed;
}

/** Limits that can't be enforced move into descriptions. Nothing when the shape itself can't be. */
export function enforceableSchema(schema: JsonObject): JsonObject | undefined {
  try {
    return narrow(schema, { root: schema, references: new Map() });
  } catch (error) {
    if (error instanceof UnenforceableError) return undefined;
    throw error;
  }
}
