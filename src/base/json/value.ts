// Readers for JSON that came from outside, where any field may be missing or of another type.

export type Json = null | boolean | number | string | RawJson | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json | undefined;
}

export type JsonPath = readonly (string | number)[];

/** Valid JSON that `stringifyExact` writes as it is. */
export class RawJson {
  protected readonly bytes: Buffer;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  get text(): string {
    return this.bytes.toString();
  }

  /** Stops `JSON.stringify` from writing the wrapper by mistake, and tells `stringifyExact` to take care. */
  toJSON(): string {
    throw new RawJsonError('This value holds raw JSON: write it with stringifyExact.');
  }
}

export class RawJsonError extends Error {}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RawJson);
}

export function asObject(value: Json | undefined): JsonObject | undefined {
  return isObject(value) ? value : undefined;
}

export function asString(value: Json | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function asNumber(value: Json | undefined): number | undefined {
  return typeof value === 'number' ? value : undefined;
}

export function asBoolean(value: Json | undefined): boolean | undefined {
  return typeof value === 'boolean' ? value : undefined;
}

/** The objects in an array; none for anything else. */
export function objectsIn(value: Json | undefined): JsonObject[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}

/** A string or the strings in an array, as a list. */
export function stringsIn(value: Json | undefined): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

export function isAbsent(value: Json | undefined): value is null | undefined {
  return value === undefined || value === null;
}
