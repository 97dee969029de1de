import { digest } from '../base/digest';
import { installation } from '../base/installation';
import { stringsIn } from '../base/json/value';
import type { Assistant, Endpoint, Project, SettingsFile } from './assistant';
import { withWorkspace } from './assistant';
import { Draft, isSameValue, readSettingsText } from './draft';
import type { FileEdit } from './file-edit';
import { isSamePath, parentsOf } from './formats/format';
import type { Receipt } from './receipts';

export interface WriteRequest {
  assistant: Assistant;
  file: SettingsFile;
  endpoint: Endpoint;
  project?: Project;
  /** From the last time that this file was written. */
  earlier: Receipt | undefined;
  /** An update leaves alone what the user has changed. Connecting again sets every key. */
  keepUserEdits: boolean;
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
  const { assistant, file, endpoint, project, keepUserEdits } = request;
  const before = readSettingsText(file.path);
  const earlier = before === undefined ? undefined : request.earlier;
  const template = file.template ?? '';
  const draft = new Draft(file.path, assistant.format, before?.trim() ? before : template);
  const receipt: Receipt = {
    assistant: assistant.id,
    path: file.path,
    project,
    installation: keepUserEdits ? earlier?.installation : installation(),
    keys: [],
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

  for (const { path, value, secret } of file.settings(withWorkspace(endpoint, project?.workspace))) {
    const current = draft.get(path);
    const known = earlier?.keys.find((key) => isSamePath(key.path, path));
    const isOurs = known !== undefined && isSameValue(current, known.written);
    if (secret) edit.secrets.push(...stringsIn(current), ...stringsIn(value));
    if (known && !isOurs && keepUserEdits) {
      receipt.keys.push(known);
      edit.kept.push(path);
      continue;
    }
    const usersOwn = isOurs ? known.before : current;
    const next = value ?? usersOwn;
    if (value !== undefined) receipt.keys.push({ path, written: value, before: usersOwn, secret });
    if (isSameValue(current, next)) continue;
    receipt.createdSections.push(...parentsOf(path).filter((section) => draft.get(section) === undefined));
    draft.set(path, next);
    edit.changes.push({ path, from: current, to: next });
  }

  edit.after = draft.text;
  receipt.untouched = nextUntouched(earlier, before, draft.text);
  return edit;
}
