import { posix, win32 } from 'node:path';

/** On Windows the editor writes `c:` where a terminal writes `C:`, and no name depends on its case. */
export function isSameLocation(one: string | undefined, other: string | undefined): boolean {
  if (one === undefined || other === undefined) return false;
  return (process.platform === 'win32' ? win32 : posix).relative(one, other) === '';
}
