// The value of one key, as Turnout writes it and as it gives it back.
import type { Json } from '../base/json/value';
import type { Setting } from './assistant';
import { isSameValue } from './draft';
import type { WrittenKey } from './receipts';

interface Outcome {
  next: Json | undefined;
  /** What to remember. Absent when the key is the user's again. */
  written?: WrittenKey;
}

function entriesOf(list: Json | undefined): Json[] {
  return Array.isArray(list) ? list : [];
}

/** Whether the key is as Turnout left it. One that it never wrote counts, unless it would have to be removed. */
export function holdsWritten(
  current: Json | undefined,
  known: WrittenKey | undefined,
  removes?: boolean,
): boolean {
  if (!known) return !removes || current === undefined;
  const candidates = known.inList ? entriesOf(current) : [current];
  return candidates.some((candidate) => isSameValue(candidate, known.written));
}

/** The key's value with Turnout's part taken out. */
export function usersOwn(current: Json | undefined, known: WrittenKey | undefined): Json | undefined {
  if (!known || !holdsWritten(current, known)) return current;
  const others = known.inList ? entriesOf(current).filter((entry) => !isSameValue(entry, known.written)) : [];
  return others.length > 0 ? others : known.before;
}

/** Only an empty list is remembered as it was: the user's entries stay in the file. */
function outcomeInList(
  { path }: Setting,
  value: Json,
  current: Json | undefined,
  known?: WrittenKey,
): Outcome {
  const own = usersOwn(current, known);
  const written = {
    path,
    written: value,
    before: own && entriesOf(own).length === 0 ? [] : undefined,
    inList: true,
  };
  const isThere = entriesOf(current).some((entry) => isSameValue(entry, value));
  return { next: isThere ? current : [...entriesOf(own), value], written };
}

export function outcomeOf(setting: Setting, current: Json | undefined, known?: WrittenKey): Outcome {
  const { path, value, secret, inList, removes } = setting;
  if (value === undefined && !removes) return { next: usersOwn(current, known) };
  if (value !== undefined && inList) return outcomeInList(setting, value, current, known);
  return { next: value, written: { path, written: value, before: usersOwn(current, known), secret } };
}
