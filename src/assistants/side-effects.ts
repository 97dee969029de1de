// What a connection changes beside its own settings.
import { isObject } from '../base/json/value';
import type { Setting } from './assistant';
import type { Draft } from './draft';
import { isSamePath, isWithin, type KeyPath } from './formats/format';
import type { Receipt } from './receipts';

const SECRET_NAME = /key|token|secret|auth|header/i;

/** An entry that the user wrote under Turnout's name is replaced, since any key left over from it could break ours. */
function leftovers(draft: Draft, section: KeyPath, settings: Setting[]): Setting[] {
  const entry = draft.get(section);
  if (!isObject(entry)) return [];
  return Object.keys(entry).flatMap((key): Setting[] => {
    const path = [...section, key];
    const isEntrysName = key === 'name' && entry[key] === section.at(-1);
    if (isEntrysName || settings.some((setting) => isSamePath(setting.path, path))) return [];
    if (settings.some((setting) => isWithin(setting.path, path))) return leftovers(draft, path, settings);
    return [
      { path, value: undefined, removes: true, secret: SECRET_NAME.test(path.slice(section.length).join()) },
    ];
  });
}

/** The keys of an earlier connection that this one has no use for get the user's values back. */
export function sideEffects(
  settings: Setting[],
  draft: Draft,
  earlier?: Receipt,
  ownSection?: KeyPath,
): Setting[] {
  if (!earlier) return ownSection ? leftovers(draft, ownSection, settings) : [];
  return earlier.keys
    .filter((key) => !settings.some(({ path }) => isSamePath(path, key.path)))
    .map(({ path, written, secret, inList }) => ({
      path,
      value: undefined,
      removes: written === undefined,
      secret,
      inList,
    }));
}
