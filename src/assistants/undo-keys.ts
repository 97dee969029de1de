import { digest } from '../base/digest';
import { type Json, stringsIn } from '../base/json/value';
import type { Assistant } from './assistant';
import { Draft, isSameValue, readSettingsText } from './draft';
import type { FileEdit } from './file-edit';
import { isSamePath, isWithin } from './formats/format';
import type { Receipt } from './receipts';

function isEmptySection(value: Json | undefined): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length === 0;
}

function holdsNothingElse(text: string, template: string | undefined): boolean {
  const essence = (of: string): string => of.replace(/[\s{}]/g, '');
  return template !== undefined && essence(text) === essence(template);
}

/** Puts back each key that still has Turnout's value, and leaves the rest of the file as it is now. */
export function undoKeys(assistant: Assistant, receipt: Receipt): FileEdit {
  const before = readSettingsText(receipt.path);
  const edit: FileEdit = {
    assistant: assistant.id,
    path: receipt.path,
    before,
    after: before,
    changes: [],
    kept: [],
    secrets: [],
    receipt: undefined,
  };
  if (before === undefined) return edit;

  const draft = new Draft(receipt.path, assistant.format, before);
  const ownSection = receipt.createdSections.find((path) => isSamePath(path, assistant.ownSection ?? []));
  for (const { path, written, before: usersOwn, secret } of receipt.keys) {
    const current = draft.get(path);
    if (secret) edit.secrets.push(...stringsIn(current), ...stringsIn(usersOwn));
    if (ownSection && isWithin(path, ownSection)) continue;
    if (current === undefined || isSameValue(current, usersOwn)) continue;
    if (isSameValue(current, written)) {
      draft.set(path, usersOwn);
      edit.changes.push({ path, from: current, to: usersOwn });
    } else {
      edit.kept.push(path);
    }
  }
  if (ownSection && draft.get(ownSection) !== undefined) {
    edit.changes.push({ path: ownSection, from: draft.get(ownSection), to: undefined });
    draft.set(ownSection, undefined);
  }
  for (const section of receipt.createdSections.toReversed()) {
    if (isEmptySection(draft.get(section))) draft.set(section, undefined);
  }

  if (receipt.untouched?.digest === digest(before)) edit.after = receipt.untouched.original;
  else edit.after = holdsNothingElse(draft.text, receipt.template) ? undefined : draft.text;
  return edit;
}
