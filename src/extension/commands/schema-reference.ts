import { basename, dirname } from 'node:path';
import { type Edit, type ParseError, parseTree } from 'jsonc-parser';

export const SCHEMA_FILE = 'config.schema.json';

/** Whether the `jsonValidation` pattern in package.json covers this file. */
export function hasSchemaByPath(configPath: string): boolean {
  return basename(dirname(configPath)) === '.turnout';
}

/** The edits that point a config at the schema beside it. None if it names a schema or can't be parsed. */
export function schemaReferenceEdits(text: string): Edit[] {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || root?.type !== 'object') return [];

  const keys = (root.children ?? []).map((property) => property.children?.[0]?.value);
  if (keys.includes('$schema')) return [];

  // An insertion alone, since jsonc-parser's `modify` would reformat the lines around it.
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const separator = keys.length > 0 ? ',' : '';
  const content = `${newline}  "$schema": "./${SCHEMA_FILE}"${separator}`;
  return [{ offset: root.offset + 1, length: 0, content }];
}
