import { accessSync, constants, lstatSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { digest } from '../base/digest';
import { messageOf } from '../base/thrown';
import { UserError } from '../base/user-error';
import type { Home } from '../config/home';
import { readSettingsText } from './draft';
import type { FileEdit } from './file-edit';
import type { Machine, Plan } from './plan';
import { loadReceipts, saveReceipt } from './receipts';

const RECENT_BACKUPS = 9;

/** Backups go in Turnout's home: they can hold keys, and a settings folder is often under version control. */
function backUp(home: Home, edit: FileEdit, text: string): string {
  const dir = join(home.dir, 'backups', `${edit.assistant}-${digest(edit.path, 8)}`);
  mkdirSync(dir, { recursive: true, mode: 0o700 });
  const time = new Date().toISOString().replaceAll(':', '-');
  const path = join(dir, `${time}-${digest(text, 4)}-${basename(edit.path)}`);
  writeFileSync(path, text, { mode: 0o600, flush: true });
  // The oldest stays too: it is the file from before Turnout.
  for (const name of readdirSync(dir).toSorted().slice(1, -RECENT_BACKUPS)) rmSync(join(dir, name));
  return path;
}

function write({ path, before, after, receipt }: FileEdit): void {
  // Writing by rename would get around a read-only file.
  if (before !== undefined) accessSync(path, constants.W_OK);
  if (after === undefined && !lstatSync(path).isSymbolicLink()) {
    rmSync(path);
    return;
  }
  mkdirSync(dirname(path), { recursive: true });
  const holdsKey = receipt?.keys.some((key) => key.secret);
  writeFileAtomic.sync(path, after ?? '', holdsKey ? { mode: 0o600 } : {});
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

/** Makes the planned changes, and returns the paths of the backups. */
export function applyPlan({ home }: Machine, plan: Plan): string[] {
  const changed = plan.edits.find((edit) => readSettingsText(edit.path) !== edit.before);
  if (changed) {
    const message = `${changed.path} has changed since the preview, so nothing was written. Try again.`;
    throw new UserError('settings_changed', message);
  }
  return plan.edits.flatMap((edit) => {
    try {
      return applyEdit(home, edit);
    } catch (error) {
      const message = `${edit.path} was left untouched: ${messageOf(error)}. Make that path writable and try again.`;
      throw new UserError('settings_unwritable', message, { cause: error });
    }
  });
}
