// Writes a file so that no reader ever sees a part of it, even when the disk is full.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf } from './thrown';

const BUSY_CODES = new Set<unknown>(['EPERM', 'EACCES', 'EBUSY']);
const RENAME_PAUSES_MS = [10, 20, 50, 100, 200, 400, 800];

/** Windows refuses for a moment while a virus scanner, an indexer or the file's own program has it open. */
export function renamePatiently(from: string, to: string): void {
  for (const pauseMs of RENAME_PAUSES_MS) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!BUSY_CODES.has(codeOf(error))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
  fs.renameSync(from, to);
}

/** Where a write to this path belongs, even when a link on the way leads to nothing yet. */
export function followLinks(path: string): string {
  try {
    return fs.realpathSync(path);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
  }
  const folder = followLinks(dirname(path));
  const file = join(folder, basename(path));
  const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(folder, fs.readlinkSync(file))) : file;
}

/** Links stay links. With no `mode`, a file keeps its own. */
export function writeWhole(path: string, text: string, mode?: number): void {
  const file = followLinks(path);
  fs.mkdirSync(dirname(file), { recursive: true });
  const earlier = fs.statSync(file, { throwIfNoEntry: false });
  const draft = `${file}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    fs.writeFileSync(draft, text, { mode: mode ?? earlier?.mode, flush: true });
    if (earlier) fs.chmodSync(draft, mode ?? earlier.mode);
    // Under sudo the file must stay its owner's.
    if (earlier && process.getuid?.() === 0) fs.chownSync(draft, earlier.uid, earlier.gid);
    renamePatiently(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
