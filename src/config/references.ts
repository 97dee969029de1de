// `${env:NAME}` and `${secret:NAME}` in the config's strings.

export type ReferenceSource = 'env' | 'secret';
export type LookUp = (source: ReferenceSource, name: string) => string | undefined;

const REFERENCE = /\$\{(env|secret):([^}]+)\}/g;

export function lookUpIn(env: NodeJS.ProcessEnv): LookUp {
  return (source, name) => (source === 'env' ? env[name] : undefined);
}

/** A reference with no value stays as it was written, for `describeUnresolved` to find. */
export function expandReferences(text: string, lookUp: LookUp): string {
  return text.replace(
    REFERENCE,
    (reference, source: ReferenceSource, name: string) => lookUp(source, name.trim())?.trim() || reference,
  );
}

export function describeUnresolved(text: string): string | undefined {
  const [, source, name] = [...text.matchAll(REFERENCE)][0] ?? [];
  if (source === 'env') return `The environment variable ${name} is not set. Set it and restart Turnout.`;
  if (source === 'secret') return `The editor's secret ${name} is not available. Use \${env:NAME} instead.`;
  return undefined;
}
