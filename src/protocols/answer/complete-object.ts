import { parseBounded } from '../../base/json/bounds';
import { isObject } from '../../base/json/value';

export function isCompleteObject(text: string): boolean {
  if (!text.trimEnd().endsWith('}')) return false;
  try {
    return isObject(parseBounded(text));
  } catch {
    return false;
  }
}
