import { isObject, type Json } from '../base/json/value';
import type { KeyPath } from './formats/format';
import type { Receipt } from './receipts';

export interface KeyChange {
  path: KeyPath;
  from: Json | undefined;
  to: Json | undefined;
}

/** A change to one settings file that has not been made yet. It holds secrets: show it with `previewOf`. */
export interface FileEdit {
  assistant: string;
  path: string;
  /** Undefined where the file does not exist. */
  before: string | undefined;
  after: string | undefined;
  changes: KeyChange[];
  /** Turnout's keys that the user has changed since, and that stay as they are. */
  kept: KeyPath[];
  /** The values that a preview must hide. */
  secrets: string[];
  /** What to remember afterwards. Undefined once the file is disconnected. */
  receipt: Receipt | undefined;
}

/** Every text in a value, however deep. */
export function textsIn(value: Json | undefined): string[] {
  if (typeof value === 'string') return [value];
  return Array.isArray(value) || isObject(value) ? Object.values(value).flatMap(textsIn) : [];
}
