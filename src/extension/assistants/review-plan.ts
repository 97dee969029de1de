import { basename } from 'node:path';
import * as vscode from 'vscode';
import { applyPlan } from '../../assistants/apply';
import type { Plan } from '../../assistants/plan';
import { previewOf } from '../../assistants/preview';
import { askFirst } from '../confirmation';
import type { Services } from '../services';
import { machineOf } from './endpoints';

export function applyAndLog(services: Services, plan: Plan): void {
  const backups = applyPlan(machineOf(services), plan);
  for (const path of backups) services.output.info(`Backed up ${plan.title}'s settings to ${path}`);
}

/** Shows the change as diffs, and makes it if the user agrees. One that changes no file needs no question. */
export async function reviewAndApply(services: Services, plan: Plan, action: string): Promise<boolean> {
  const files = previewOf(plan);
  const diffs: vscode.Disposable[] = [];
  for (const { path, before, after } of files) {
    const fileName = basename(path);
    diffs.push(await services.previews.showDiff({ title: `${fileName} (preview)`, fileName, before, after }));
  }

  const changes = files.map(({ path, summary }) => [path, ...summary].join('\n'));
  const detail = [...changes, ...plan.notes].join('\n\n');
  const agreed = files.length === 0 || (await askFirst(`${action} ${plan.title}?`, detail, action));
  vscode.Disposable.from(...diffs).dispose();
  if (agreed) applyAndLog(services, plan);
  return agreed;
}
