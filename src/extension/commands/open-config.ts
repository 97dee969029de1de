import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { JsonPath } from '../../base/json/value';
import { UserError } from '../../base/user-error';
import { offsetOfKey } from '../../config/file/jsonc';
import { ensureConfigFile } from '../../config/file/starter-config';
import { gatewayUrl } from '../secrets/gateway-secrets';
import type { Services } from '../services';
import { hasSchemaByPath, SCHEMA_FILE, schemaReferenceEdits } from './schema-reference';

/** The file that the running proxy reads, which `turnout serve --config` may have named. */
function ensureConfig({ connection: { status }, home }: Services): string {
  const gateway = gatewayUrl();
  if (gateway) {
    const message = `This window follows the gateway at ${gateway}. Its config is edited on that machine.`;
    throw new UserError('gateway_url', message);
  }
  const path = status.kind === 'running' ? status.state.config.path : home.configPath;
  if (path === home.configPath) ensureConfigFile(home);
  return path;
}

/** `path` names the key to show, such as `['agents', 'build']`. */
export async function openConfig(services: Services, path: JsonPath): Promise<void> {
  const { context, home } = services;
  const document = await vscode.workspace.openTextDocument(ensureConfig(services));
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
