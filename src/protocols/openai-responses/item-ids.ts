import type { JsonObject } from '../../base/json/value';

const PREFIXES = new Map<unknown, string>([
  ['message', 'msg'],
  ['reasoning', 'rs'],
  ['function_call', 'fc'],
  ['custom_tool_call', 'ctc'],
  ['tool_search_call', 'tsc'],
]);

const MINTED = /^[a-z]+_turnout/;
const WELL_FORMED = /^[\w-]{1,64}$/;
/** xAI issues longer ids than OpenAI takes, and takes them back. */
const RETURNABLE = /^[\w-]{1,128}$/;

/** Clients send these ids back, and the mark in them keeps them from a provider that never issued them. */
export function mintItemId(type: string, unique: string): string {
  return `${PREFIXES.get(type) ?? 'item'}_turnout${unique}`;
}

export function hasMintedId({ id }: JsonObject): boolean {
  return typeof id === 'string' && MINTED.test(id);
}

export function hasReturnableId({ id }: JsonObject): boolean {
  return typeof id === 'string' && RETURNABLE.test(id);
}

export function hasWellFormedId({ id }: JsonObject): boolean {
  return typeof id === 'string' && WELL_FORMED.test(id);
}

/** OpenAI wants each kind of item to have its own prefix, which other providers' ids lack. */
export function hasForeignId(item: JsonObject): boolean {
  const prefix = PREFIXES.get(item.type ?? 'message');
  if (!prefix || typeof item.id !== 'string') return false;
  return !hasWellFormedId(item) || !item.id.startsWith(prefix);
}
