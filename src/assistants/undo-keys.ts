import { digest } from '../base/digest';
import type { Json } from '../base/json/value';
import type { Assistant } from './assistant';
import { Draft, isSameValue, readSettingsText } from './draft';
import { type FileEdit, textsIn } from './file-edit';
import { isSamePath, isWithin, type KeyPath } from './formats/format';
import { holdsWritten, usersOwn } from './key-values';
import type { Receipt } from './receipts';

function isEmptySection(value: Json | undefined): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length === 0;
}

/** Returns those of the sections that remain. */
export function removeEmptySections(draft: Draft, sections: KeyPath[]): KeyPath[] {
  for (const section of sections.toReversed()) {
    if (isEmptySection(draft.get(section))) draft.set(section, undefined);
  }
  return sections.filter((section) => draft.get(section) !== undefined);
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
  for (const key of receipt.keys) {
    const { path } = key;
    const current = draft.get(path);
    if (key.secret) edit.secrets.push(...textsIn(current), ...textsIn(key.before));
    if ((ownSection && isWithin(path, ownSection)) || isSameValue(current, key.before)) continue;
    if (holdsWritten(current, key)) {
      draft.set(path, usersOwn(current, key));
      edit.changes.push({ path, from: key.written, to: key.inList ? undefined : key.before });
    } else if (current !== undefined) {
      edit.kept.push(path);
    }
  }
  if (ownSection && draft.get(ownSection) !== undefined) {
    edit.changes.push({ path: ownSection, from: draft.get(ownSection), to: undefined });
    draft.set(ownSection, undefined);
  }
  removeEmptySections(draft, receipt.createdSections);

  if (receipt.untouched?.digest === digest(before)) edit.after = receipt.untouched.original;
  else edit.after = holdsNothingElse(draft.text, receipt.template) ? undefined : draft.text;
  return edit;
}
