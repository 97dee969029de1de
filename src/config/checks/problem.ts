import type { JsonPath } from '../../base/json/value';

export interface ConfigProblem {
  severity: 'error' | 'warning';
  path: JsonPath;
  /** The cause and the fix. Never quotes a value that could be a key. */
  message: string;
  line?: number;
  column?: number;
}

export function configError(path: JsonPath, message: string): ConfigProblem {
  return { severity: 'error', path, message };
}

export function configWarning(path: JsonPath, message: string): ConfigProblem {
  return { severity: 'warning', path, message };
}

export function isError(problem: ConfigProblem): boolean {
  return problem.severity === 'error';
}

function formatPath(path: JsonPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return steps.join('').replace(/^\./, '');
}

/** `file:line:column: key: message`, the form that editors and terminals turn into a link. */
export function formatProblem(file: string, { path, message, line, column }: ConfigProblem): string {
  const place = line === undefined ? file : `${file}:${line}:${column}`;
  return [place, formatPath(path), message].filter(Boolean).join(': ');
}
