import type { Json } from '../base/json/value';
import type { FileEdit, KeyChange } from './file-edit';
import type { Proposal } from './proposal';

const MASK = '********';

/** A file's change with the keys masked. */
export interface FilePreview {
  path: string;
  /** Empty where the file does not exist. */
  before: string;
  after: string;
  /** One line for each key. Unlike the whole text, these hold none of the user's other settings. */
  summary: string[];
}

function mask(text: string, secrets: string[]): string {
  // As a whole value only, since a key can be as short as "x".
  return secrets
    .filter((secret) => secret !== '')
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
    .map((secret) => secret.replace(/[^\w\s]/g, '\\$&'))
    .reduce(
      (masked, pattern) =>
        masked.replace(new RegExp(`(?<=["'\`=\\s])${pattern}(?=["'\`#\\s,}]|$)`, 'g'), MASK),
      text,
    );
}

function describeChange({ path, from, to }: KeyChange, secrets: string[]): string {
  const key = path.join('.');
  const show = (value: Json): string => mask(JSON.stringify(value), secrets);
  if (to === undefined) return `- ${key}`;
  return from === undefined ? `+ ${key} = ${show(to)}` : `~ ${key} = ${show(to)} (was ${show(from)})`;
}

function previewEdit({ path, before = '', after = '', changes, kept, secrets }: FileEdit): FilePreview {
  const summary = [
    ...changes.map((change) => describeChange(change, secrets)),
    ...kept.map((key) => `= ${key.join('.')} stays, since you changed it`),
  ];
  return { path, before: mask(before, secrets), after: mask(after, secrets), summary };
}

/** The files that the proposal would change. None when everything is already as it should be. */
export function previewOf(proposal: Proposal): FilePreview[] {
  return proposal.edits.filter((edit) => edit.before !== edit.after).map(previewEdit);
}
