// Brings a config as people type it into the form that the validator expects.
import { isObject, type Json, type JsonObject, type JsonPath } from '../base/json/value';
import { suggestNearest } from '../base/nearest';
import { type ConfigProblem, configError, configWarning } from './checks/problem';
import type { JsonSchema } from './schema/json-schema';
import { withoutStyle } from './values/key-style';
import { bareKey } from './values/pasted-key';
import {
  describeUnresolved,
  expandReferences,
  isUrlKey,
  type LookUp,
  referencedValues,
} from './values/references';

export interface Normalizing {
  /** Without it, references stay as plain text. */
  lookUp?: LookUp;
  problems: ConfigProblem[];
  /** Collects what references put into URLs. */
  urlSecrets?: Set<string>;
}

/** "1.000" is left out, since it means a thousand in many countries. */
const PLAIN_NUMBER = /^(?![1-9]\d{0,2}\.\d{3}$)-?\d+(\.\d+)?$/;
/** Spaces, and the invisible characters that come along with text copied from a web page. */
const PADDING = /^[\s\p{Cf}]+|(?<![\s\p{Cf}])[\s\p{Cf}]+$/gu;
const VERBATIM_KEYS = new Set<unknown>(['system_prompt', 'stop', 'api_key_command']);
const PROVIDER_ACCESS_KEYS = new Set<unknown>(['api_key', 'api_key_command', 'base_url', 'headers']);

function tidy(text: string): string {
  return text.replace(PADDING, '').normalize();
}

function asSchema(schema: unknown): JsonSchema {
  return isObject(schema) ? (schema as JsonSchema) : {};
}

/** Of a union's members, the one that has this value's shape. */
function narrow(schema: JsonSchema, type: 'string' | 'array' | 'object'): JsonSchema {
  return schema.anyOf?.map(asSchema).find((member) => member.type === type) ?? schema;
}

function expand(written: string, path: JsonPath, { lookUp, problems, urlSecrets }: Normalizing): string {
  if (!lookUp) return written;
  const expanded = expandReferences(written, lookUp);
  if (isUrlKey(path.at(-1)))
    for (const value of referencedValues(written, lookUp)) urlSecrets?.add(tidy(value));
  const unresolved = describeUnresolved(expanded);
  // A provider that can't be reached stops nothing else, and secrets only arrive once the proxy runs.
  const canWait =
    (path[0] === 'providers' && PROVIDER_ACCESS_KEYS.has(path[2])) || !expanded.includes('${env:');
  if (unresolved) problems.push((canWait ? configWarning : configError)(path, unresolved));
  return expanded;
}

function normalizeText(written: string, schema: JsonSchema, path: JsonPath, context: Normalizing): Json {
  const expanded = expand(written, path, context);
  if (VERBATIM_KEYS.has(path.findLast((step) => typeof step === 'string'))) return expanded;
  const text = tidy(expanded);
  if (path[0] === 'providers' && path[2] === 'api_key') return bareKey(text);
  if (path.at(-2) === 'models' && path[0] === 'agents') return text.replace(/ ?\/ ?/, '/');
  // Ollama refuses a "keep_alive" that is text with no unit.
  const takesNumber = schema.type === 'number' || schema.type === 'integer' || path.at(-1) === 'keep_alive';
  if (takesNumber && PLAIN_NUMBER.test(text)) return Number(text);
  if (schema.type === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return schema.enum?.find((choice) => withoutStyle(String(choice)) === withoutStyle(text)) ?? text;
}

/** The schema's spelling of a key, whatever its letter case or separators. */
function knownKey(key: string, known: string[], path: JsonPath, context: Normalizing): string | undefined {
  if (known.includes(key)) return key;
  const respelled = known.find((candidate) => withoutStyle(candidate) === withoutStyle(key));
  const message = respelled
    ? `Read as "${respelled}". Spell it that way.`
    : `Unknown key, ignored.${suggestNearest(key, known)}`;
  context.problems.push(configWarning([...path, key], message));
  return respelled;
}

function normalizeObject(value: JsonObject, schema: JsonSchema, path: JsonPath, context: Normalizing): Json {
  const { properties } = schema;
  const members = new Map<string, Json>();
  for (const [written, member] of Object.entries(value)) {
    const key = properties ? knownKey(written, Object.keys(properties), path, context) : tidy(written);
    // Generators write null for a setting that is not set.
    if (key === undefined || member === undefined || (member === null && properties)) continue;
    if (members.has(key)) {
      context.problems.push(configError([...path, written], `This repeats "${key}". Keep one of the two.`));
    }
    const memberSchema = asSchema(properties ? properties[key] : schema.additionalProperties);
    members.set(key, normalize(member, memberSchema, [...path, key], context));
  }
  return Object.fromEntries(members);
}

/** Expands references, trims, reads quoted numbers, and drops unknown keys with a warning. */
export function normalize(value: Json, schema: JsonSchema, path: JsonPath, context: Normalizing): Json {
  if (Object.keys(schema).length === 0) return value;
  if (typeof value === 'string') return normalizeText(value, narrow(schema, 'string'), path, context);
  if (isObject(value)) return normalizeObject(value, narrow(schema, 'object'), path, context);
  if (!Array.isArray(value)) return value;
  const itemSchema = asSchema(narrow(schema, 'array').items);
  return value.map((item, index) => normalize(item, itemSchema, [...path, index], context));
}
