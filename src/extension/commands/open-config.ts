import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { Home } from '../../config/home';
import { ensureConfigFile } from '../../config/starter-config';
import { hasSchemaByPath, SCHEMA_FILE, schemaReferenceEdits } from './schema-reference';

export async function openConfig(home: Home, schemaPath: string): Promise<void> {
  ensureConfigFile(home);
  const document = await vscode.workspace.openTextDocument(home.configPath);
  await vscode.window.showTextDocument(document, { preview: false });
  if (hasSchemaByPath(home.configPath)) return;

  // The manifest can only name fixed paths, so a config in any other home must name its schema itself.
  await writeFile(join(home.dir, SCHEMA_FILE), await readFile(schemaPath));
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
