// Google takes each field under two names, and one item in place of a list. Its own examples mix them all.
import { asObject, isAbsent, isObject, type Json, type JsonObject } from '../../base/json/value';

const snakeNames = new Map<string, string>();

function inSnakeCase(name: string): string {
  const snake = snakeNames.get(name) ?? name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  snakeNames.set(name, snake);
  return snake;
}

export function inCamelCase(key: string): string {
  return key.replace(/_([a-z])/g, (_match, letter: string) => letter.toUpperCase());
}

/** The key under which this object has the field, or should get it. */
export function keyOf(holder: JsonObject | undefined, name: string): string {
  if (!holder || holder[name] !== undefined) return name;
  const snake = inSnakeCase(name);
  return holder[snake] === undefined ? name : snake;
}

export function field(holder: JsonObject | undefined, name: string): Json | undefined {
  return holder?.[keyOf(holder, name)] ?? undefined;
}

export function objectField(holder: JsonObject | undefined, name: string): JsonObject | undefined {
  return asObject(field(holder, name));
}

export function listField(holder: JsonObject | undefined, name: string): JsonObject[] {
  const value = field(holder, name);
  return (Array.isArray(value) ? value : [value]).filter(isObject);
}

/** The keys, as they were written, of the fields that are not among these. */
export function keysOutside(holder: JsonObject, known: ReadonlySet<string>): string[] {
  return Object.keys(holder).filter(
    (key) => !known.has(key) && !known.has(inCamelCase(key)) && !isAbsent(holder[key]),
  );
}
