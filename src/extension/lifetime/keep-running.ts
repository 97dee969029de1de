import * as vscode from 'vscode';
import { isWanted } from '../../background/wanted';
import type { Home } from '../../config/home';
import { connectedAssistants } from '../assistants/connected';

/** Whether anything outside this window depends on the proxy. It never rejects, since the proxy must still save. */
export async function shouldKeepRunning(home: Home): Promise<boolean> {
  if (!vscode.workspace.getConfiguration('turnout').get<boolean>('keepRunning', true)) return false;
  return isWanted(home) || (await connectedAssistants(home).catch(() => [])).length > 0;
}
