import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { JsonPath } from '../../base/json/value';
import { offsetOfKey } from '../../config/file/jsonc';
import type { Services } from '../services';
import { ensureConfig } from '../setup/config-file';
import { hasSchemaByPath, SCHEMA_FILE, schemaReferenceEdits } from './schema-reference';

/** `path` names the key to show, such as `['agents', 'build']`. */
export async function openConfig(services: Services, path: JsonPath): Promise<void> {
  const { context, home } = services;
  const document = await vscode.workspace.openTextDocument(await ensureConfig(services));
  const position = document.positionAt(offsetOfKey(document.getText(), path));
  const selection = path.length > 0 ? new vscode.Range(position, position) : undefined;
  await vscode.window.showTextDocument(document, { preview: false, selection });
  // A file that `turnout serve --config` names may be shared, so it gets no line that points into this home.
  if (document.uri.fsPath !== vscode.Uri.file(home.configPath).fsPath || hasSchemaByPath(home.configPath))
    return;

  // The manifest can only name fixed paths, so a config in any other home must name its schema itself.
  await writeFile(join(home.dir, SCHEMA_FILE), await readFile(context.asAbsolutePath(`dist/${SCHEMA_FILE}`)));
  await referToSchema(document);
}

async function referToSchema(document: vscode.TextDocument): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  for (const { offset, content } of schemaReferenceEdits(document.getText())) {
    edit.insert(document.uri, document.positionAt(offset), content);
  }
  if (edit.size === 0) return;

  const hadUnsavedChanges = document.isDirty;
  await vscode.workspace.applyEdit(edit);
  if (!hadUnsavedChanges) await document.save();
}
