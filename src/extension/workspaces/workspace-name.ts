import { hostname } from 'node:os';
import { basename } from 'node:path';
import { digest } from '../../base/digest';

const MAX_READABLE = 40;

/** The digest keeps apart two folders of one name, also those of two people on one gateway. */
export function workspaceNameFor(folder: string): string {
  const words = basename(folder)
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ['folder'];
  const suffix = digest(`${hostname()}:${folder}`, 6);
  return `${words.join('-').slice(0, MAX_READABLE)}-${suffix}`;
}
