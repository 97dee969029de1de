import { parseBounded } from '../../base/json/bounds';
import { parseExact } from '../../base/json/exact';
import type { Json } from '../../base/json/value';

/** Only a call's arguments can hold an integer whose every digit matters, so text is spared the search. */
export function parseEvent(data: string): Json {
  return data.includes('"arguments"') ? parseExact(data) : parseBounded(data);
}
