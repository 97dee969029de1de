import { accessSync, constants, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { digest } from '../base/digest';
import { codeOf, messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import { followLinks, writeWhole } from '../base/write-whole';
import type { Home } from '../config/home';
import { readSettingsText } from './draft';
import type { FileEdit } from './file-edit';
import type { Machine, Proposal } from './proposal';
import { loadReceipts, saveReceipt } from './receipts';

const RECENT_BACKUPS = 9;

/** Backups go in Turnout's home: they can hold keys, and a settings folder is often under version control. */
function backUp(home: Home, edit: FileEdit, text: string): string {
  const dir = join(home.dir, 'backups', `${edit.assistant}-${digest(edit.path, 8)}`);
  mkdirSync(dir, { recursive: true, mode: 0o700 });
  const time = new Date().toISOString().replaceAll(':', '-');
  const path = join(dir, `${time}-${digest(text, 4)}-${basename(edit.path)}`);
  writeWhole(path, text, 0o600);
  // The oldest stays too: it is the file from before Turnout.
  for (const name of readdirSync(dir).toSorted().slice(1, -RECENT_BACKUPS)) rmSync(join(dir, name));
  return path;
}

function write({ path, before, after, receipt }: FileEdit): void {
  // Writing by rename would get around a read-only file.
  if (before !== undefined) accessSync(path, constants.W_OK);
  const holdsKey = receipt?.keys.some((key) => key.secret);
  if (after === undefined) rmSync(followLinks(path));
  else writeWhole(path, after, holdsKey ? 0o600 : undefined);
}

function applyEdit(home: Home, edit: FileEdit): string[] {
  if (edit.before === edit.after) {
    saveReceipt(home, edit.path, edit.receipt);
    return [];
  }
  const backups = edit.before === undefined ? [] : [backUp(home, edit, edit.before)];
  const earlier = loadReceipts(home).find((receipt) => receipt.path === edit.path);
  // The receipt goes first and leaves last, so that Turnout's keys are never in a file with no way back.
  saveReceipt(home, edit.path, edit.receipt ?? earlier);
  try {
    write(edit);
  } catch (error) {
    saveReceipt(home, edit.path, earlier);
    throw error;
  }
  if (!edit.receipt) saveReceipt(home, edit.path, undefined);
  return backups;
}

function fixFor(error: unknown): string {
  const code = codeOf(error);
  if (code === 'ENOSPC' || code === 'EDQUOT') return 'Free some space on that disk';
  const mayBeOpen = code === 'EBUSY' || (code === 'EPERM' && process.platform === 'win32');
  return mayBeOpen ? 'Close the program that has the file open' : 'Make that path writable';
}

function orExplain<Result>(path: string | undefined, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    const message = `${path} was left untouched: ${messageOf(error)}. ${fixFor(error)} and try again.`;
    throw new UserError('settings_unwritable', message, { cause: error });
  }
}

/** Makes the proposed changes, and returns the paths of the backups. */
export function applyProposal({ home }: Machine, proposal: Proposal): string[] {
  const changed = proposal.edits.find((edit) => readSettingsText(edit.path) !== edit.before);
  if (changed) {
    const message = `${changed.path} has changed since the preview, so nothing was written. Try again.`;
    throw new UserError('settings_changed', message);
  }
  orExplain(proposal.edits[0]?.path, () => proposal.before?.());
  const backups = proposal.edits.flatMap((edit) => orExplain(edit.path, () => applyEdit(home, edit)));
  proposal.after?.();
  return backups;
}
