// `${env:NAME}` and `${secret:NAME}` in the config's strings.
import { isEditorSecret, NO_EDITOR } from '../presets/editor';

export type ReferenceSource = 'env' | 'secret';
export type LookUp = (source: ReferenceSource, name: string) => string | undefined;

const REFERENCE = /\$\{(env|secret):([^}]+)\}/g;

export function lookUpIn(env: NodeJS.ProcessEnv, secrets?: ReadonlyMap<string, string>): LookUp {
  return (source, name) => (source === 'env' ? env[name] : secrets?.get(name));
}

/** A reference with no value stays as it was written, for `describeUnresolved` to find. */
export function expandReferences(text: string, lookUp: LookUp): string {
  return text.replace(
    REFERENCE,
    (reference, source: ReferenceSource, name: string) => lookUp(source, name.trim())?.trim() || reference,
  );
}

export function referencedValues(text: string, lookUp: LookUp): string[] {
  const references: string[] = text.match(REFERENCE) ?? [];
  return references
    .map((one) => expandReferences(one, lookUp))
    .filter((value) => !references.includes(value));
}

export function isUrlKey(key: unknown): boolean {
  return key === 'base_url' || key === 'token_url' || key === 'url';
}

export function describeUnresolved(text: string): string | undefined {
  const [, source, name] = [...text.matchAll(REFERENCE)][0] ?? [];
  if (source === 'env') return `The environment variable ${name} is not set. Set it and restart Turnout.`;
  if (name === undefined) return undefined;
  if (isEditorSecret(name)) return NO_EDITOR;
  return `The secret ${name} is kept in the editor. Open a VS Code window, and run "Turnout: Set Key" if it is missing.`;
}
