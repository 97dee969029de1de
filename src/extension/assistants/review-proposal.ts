import { basename } from 'node:path';
import * as vscode from 'vscode';
import { applyProposal } from '../../assistants/apply';
import { previewOf } from '../../assistants/preview';
import type { Proposal } from '../../assistants/proposal';
import { askFirst } from '../confirmation';
import type { Services } from '../services';
import { machineOf } from './endpoints';

export function applyAndLog(services: Services, proposal: Proposal): void {
  const backups = applyProposal(machineOf(services), proposal);
  for (const path of backups) services.output.info(`Backed up ${proposal.title}'s settings to ${path}`);
}

/** Shows the change as diffs, and makes it if the user agrees. One that changes no file needs no question. */
export async function reviewAndApply(
  services: Services,
  proposal: Proposal,
  action: string,
): Promise<boolean> {
  const files = previewOf(proposal);
  const diffs: vscode.Disposable[] = [];
  for (const { path, before, after } of files) {
    const fileName = basename(path);
    diffs.push(await services.previews.showDiff({ title: `${fileName} (preview)`, fileName, before, after }));
  }

  const changes = files.map(({ path, summary }) => [path, ...summary].join('\n'));
  const detail = [...changes, ...proposal.notes].join('\n\n');
  const agreed = files.length === 0 || (await askFirst(`${action} ${proposal.title}?`, detail, action));
  vscode.Disposable.from(...diffs).dispose();
  if (agreed) applyAndLog(services, proposal);
  return agreed;
}
