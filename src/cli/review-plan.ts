import { applyPlan } from '../assistants/apply';
import type { Plan } from '../assistants/plan';
import { previewOf } from '../assistants/preview';
import { UserError } from '../base/user-error';
import { type Invocation, print } from './command';
import { confirm } from './confirm';

export function printPlan(plan: Plan): void {
  for (const { path, summary } of previewOf(plan)) {
    print([path, ...summary.map((line) => `  ${line}`)].join('\n'));
  }
  for (const note of plan.notes) print(note);
}

/** Shows the plan, and throws unless the user agrees to it. */
export async function reviewPlan(invocation: Invocation, plan: Plan): Promise<void> {
  printPlan(plan);
  if (previewOf(plan).length === 0 || invocation.isSet('yes')) return;
  if (await confirm('Make these changes?')) return;
  throw new UserError('declined', 'Nothing was changed. Answer "y", or pass --yes.');
}

export function carryOut(invocation: Invocation, plan: Plan): void {
  for (const backup of applyPlan(invocation, plan)) print(`The file as it was is kept at ${backup}`);
}
