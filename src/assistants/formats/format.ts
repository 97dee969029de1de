import { isObject, type Json } from '../../base/json/value';

export type KeyPath = readonly string[];

/** A syntax of settings files, edited in place so that comments and other keys stay. */
export interface Format {
  /** Whether a path may lead through a list, to the entry of that name. */
  hasNamedLists: boolean;
  /** Throws an error that gives the line, and quotes none of the text, when it is not valid. */
  parse(text: string): Json;
  /** Creates what is missing on the way. `undefined` removes the key. */
  set(text: string, path: KeyPath, value: Json | undefined): string;
}

/** In a list, a key stands for the entry with that `name`. */
export function valueAt(document: Json | undefined, path: KeyPath): Json | undefined {
  return path.reduce((parent, key) => {
    if (Array.isArray(parent)) return parent.find((entry) => isObject(entry) && entry.name === key);
    return isObject(parent) ? parent[key] : undefined;
  }, document);
}

/** The paths of the sections that hold a key, outermost first. */
export function parentsOf(path: KeyPath): KeyPath[] {
  return path.slice(1).map((_, index) => path.slice(0, index + 1));
}

export function isWithin(path: readonly (string | number)[], section: readonly (string | number)[]): boolean {
  return section.length <= path.length && section.every((key, index) => key === path[index]);
}

export function isSamePath(one: readonly (string | number)[], other: KeyPath): boolean {
  return one.length === other.length && isWithin(one, other);
}
