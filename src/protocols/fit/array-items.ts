// OpenAI rejects a list whose items are not described, which the tools of MCP servers often have.
import { isObject, type Json, type JsonObject } from '../../base/json/value';
import { keepIfSame } from '../parts';

const NAMED_SCHEMAS = new Set(['properties', '$defs', 'definitions']);
const INNER_SCHEMAS = new Set(['items', 'additionalProperties', 'anyOf', 'oneOf', 'allOf']);

function mapValues(object: JsonObject, change: (value: Json, key: string) => Json): JsonObject {
  let changed = object;
  for (const [key, value] of Object.entries(object)) {
    const replacement = value && change(value, key);
    if (replacement !== value) changed = { ...changed, [key]: replacement };
  }
  return changed;
}

function repairInner(value: Json): Json {
  if (Array.isArray(value)) return keepIfSame(value, value.map(repairInner));
  return isObject(value) ? withArrayItems(value) : value;
}

/** The same object when every list in it has its `items`. */
export function withArrayItems(schema: JsonObject): JsonObject {
  const repaired = mapValues(schema, (value, keyword) => {
    if (NAMED_SCHEMAS.has(keyword) && isObject(value)) return mapValues(value, repairInner);
    return INNER_SCHEMAS.has(keyword) ? repairInner(value) : value;
  });
  const lacksItems = schema.items === undefined && [schema.type].flat().includes('array');
  return lacksItems ? { ...repaired, items: {} } : repaired;
}
