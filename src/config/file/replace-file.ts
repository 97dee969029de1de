import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { renamePatiently } from '../../base/write-whole';

/**
 * Replaces a file in one step, but only if it still holds what the caller read. False if it does not.
 * The comparison comes after the slow writing, so that next to no time passes between it and the rename.
 */
export function replaceIfUnchanged(path: string, expected: Buffer, content: Buffer): boolean {
  const file = fs.realpathSync(path);
  // A rename would get round a read-only file.
  fs.accessSync(file, fs.constants.W_OK);
  const draft = `${file}.${randomBytes(6).toString('hex')}.tmp`;
  try {
    fs.writeFileSync(draft, content, { mode: 0o600, flush: true });
    fs.chmodSync(draft, fs.statSync(file).mode);
    if (!fs.readFileSync(file).equals(expected)) return false;
    renamePatiently(draft, file);
    return true;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
