import { UserError } from '../base/user-error';
import { type Assistant, type Endpoint, forFile } from './assistant';
import { settingsFor } from './connect-file';
import type { FileEdit } from './file-edit';
import { isSamePath } from './formats/format';
import type { Machine, Proposal } from './proposal';
import { loadReceipts, type Receipt } from './receipts';
import { ASSISTANTS } from './registry';
import { writeKeys } from './write-keys';

/** The endpoint with the limits of that workspace's active agent; of `default`'s when none is named. */
export type EndpointFor = (workspace: string | undefined) => Endpoint | undefined;

function updateOf(
  machine: Machine,
  assistant: Assistant,
  earlier: Receipt,
  endpointFor: EndpointFor,
): FileEdit[] {
  const { path, project, usesPlan } = earlier;
  const endpoint = endpointFor(project?.workspace);
  const file = project ? assistant.projectFile?.(project.folder) : assistant.userFile(machine.env);
  if (!endpoint || !file) return [];
  try {
    const settings = settingsFor(machine, { assistant, file, endpoint, project, usesPlan });
    const edit = writeKeys({
      assistant,
      file: { ...file, path },
      settings,
      project,
      earlier,
      purpose: 'update',
    });
    // A new key must not follow an address that the user has changed to some other server.
    // An entry in a list can hold one too.
    const addresses = [
      assistant.addressKey,
      ...settings.filter(({ inList }) => inList).map((one) => one.path),
    ];
    const isPointedElsewhere = edit.kept.some((key) => addresses.some((address) => isSamePath(key, address)));
    return edit.before !== undefined && edit.changes.length > 0 && !isPointedElsewhere ? [edit] : [];
  } catch (error) {
    // Nobody asked about this file, and it may be in the middle of an edit.
    if (error instanceof UserError) return [];
    throw error;
  }
}

/** A proposal for each connected assistant whose address, key or limits are out of date. */
export function proposeUpdates(machine: Machine, endpointFor: EndpointFor): Proposal[] {
  const receipts = loadReceipts(machine.home);
  return ASSISTANTS.flatMap((assistant) => {
    const edits = receipts
      .filter((receipt) => receipt.assistant === assistant.id)
      .flatMap((receipt) => updateOf(machine, forFile(assistant, receipt.path), receipt, endpointFor));
    return edits.length === 0 ? [] : [{ title: assistant.title, edits, notes: [] }];
  });
}
