import { digest } from '../base/digest';
import { installation } from '../base/installation';
import type { Assistant, Project, Setting, SettingsFile } from './assistant';
import { Draft, isSameValue, readSettingsText } from './draft';
import { type FileEdit, textsIn } from './file-edit';
import { isSamePath, parentsOf } from './formats/format';
import { holdsWritten, outcomeOf } from './key-values';
import type { Receipt } from './receipts';
import { sideEffects } from './side-effects';
import { removeEmptySections } from './undo-keys';

/**
 * `connect` sets every key, and gives back those of an earlier connection that it does not list.
 * `switch` sets the listed keys only. `update` also leaves alone those that the user has changed.
 */
export type Purpose = 'connect' | 'switch' | 'update';

export interface WriteRequest {
  assistant: Assistant;
  file: Pick<SettingsFile, 'path' | 'template'>;
  settings: Setting[];
  project?: Project;
  /** From the last time that this file was written. */
  earlier: Receipt | undefined;
  purpose: Purpose;
  usesPlan?: boolean;
}

function nextUntouched(
  earlier: Receipt | undefined,
  before: string | undefined,
  after: string,
): Receipt['untouched'] {
  if (!earlier) return { digest: digest(after), original: before };
  const isStillUntouched = earlier.untouched?.digest === digest(before ?? '');
  return isStillUntouched ? { ...earlier.untouched, digest: digest(after) } : undefined;
}

export function writeKeys(request: WriteRequest): FileEdit {
  const { assistant, file, project, purpose } = request;
  const before = readSettingsText(file.path);
  const earlier = before === undefined ? undefined : request.earlier;
  const template = file.template ?? '';
  const draft = new Draft(file.path, assistant.format, before?.trim() ? before : template);
  const isConnecting = purpose === 'connect';
  const settings = [
    ...(isConnecting
      ? sideEffects(request.settings, draft, earlier, project ? undefined : assistant.ownSection)
      : []),
    ...request.settings,
  ];
  const receipt: Receipt = {
    assistant: assistant.id,
    path: file.path,
    project,
    usesPlan: isConnecting ? request.usesPlan : earlier?.usesPlan,
    installation: isConnecting ? installation() : earlier?.installation,
    keys: (earlier?.keys ?? []).filter((key) => !settings.some(({ path }) => isSamePath(path, key.path))),
    createdSections: [...(earlier?.createdSections ?? [])],
    template: before === undefined ? template : earlier?.template,
  };
  const edit: FileEdit = {
    assistant: assistant.id,
    path: file.path,
    before,
    after: before,
    changes: [],
    kept: [],
    secrets: [],
    receipt,
  };

  for (const setting of settings) {
    const { path } = setting;
    const current = setting.inList ? draft.getList(path) : draft.get(path);
    const known = earlier?.keys.find((key) => isSamePath(key.path, path));
    if (setting.secret)
      edit.secrets.push(...textsIn(current), ...textsIn(setting.value), ...textsIn(known?.before));
    if (purpose === 'update' && !holdsWritten(current, known, setting.removes)) {
      if (known) receipt.keys.push(known);
      edit.kept.push(path);
      continue;
    }
    const { next, written } = outcomeOf(setting, current, known);
    if (written) receipt.keys.push(written);
    if (isSameValue(current, next)) continue;
    receipt.createdSections.push(...parentsOf(path).filter((section) => draft.get(section) === undefined));
    draft.set(path, next);
    edit.changes.push(
      setting.inList ? { path, from: known?.written, to: setting.value } : { path, from: current, to: next },
    );
  }
  if (isConnecting) receipt.createdSections = removeEmptySections(draft, receipt.createdSections);

  edit.after = draft.text;
  receipt.untouched = nextUntouched(earlier, before, draft.text);
  return edit;
}
