import { applyProposal } from '../assistants/apply';
import { previewOf } from '../assistants/preview';
import type { Proposal } from '../assistants/proposal';
import { UserError } from '../base/user-error';
import { type Invocation, print } from './command';
import { confirm } from './confirm';

export function printProposal(proposal: Proposal): void {
  for (const { path, summary } of previewOf(proposal)) {
    print([path, ...summary.map((line) => `  ${line}`)].join('\n'));
  }
  for (const note of proposal.notes) print(note);
}

/** Shows the proposal, and throws unless the user agrees to it. */
export async function reviewProposal(invocation: Invocation, proposal: Proposal): Promise<void> {
  printProposal(proposal);
  if (previewOf(proposal).length === 0 || invocation.isSet('yes')) return;
  if (await confirm('Make these changes?')) return;
  throw new UserError('declined', 'Nothing was changed. Answer "y", or pass --yes.');
}

export function carryOut(invocation: Invocation, proposal: Proposal): void {
  for (const backup of applyProposal(invocation, proposal)) print(`The file as it was is kept at ${backup}`);
}
