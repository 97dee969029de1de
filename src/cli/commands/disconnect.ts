import { listConnections, type Proposal, proposeDisconnect } from '../../assistants/proposal';
import { findAssistant } from '../../assistants/registry';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { type Command, type Invocation, print } from '../command';
import { YES_OPTION } from '../confirm';
import { carryOut, reviewProposal } from '../review-proposal';

function proposeForWorkspace(invocation: Invocation, id: string, workspace: string): Proposal {
  const edits = listConnections(invocation)
    .filter(({ assistant, project }) => assistant === id && project?.workspace === workspace)
    .flatMap(({ project }) => proposeDisconnect(invocation, id, project?.folder).edits);
  return { title: findAssistant(id).title, edits, notes: [] };
}

export const disconnect: Command = {
  name: 'disconnect',
  operands: ['NAME'],
  help: 'Give an assistant its own settings back',
  options: {
    ...YES_OPTION,
    workspace: { value: 'NAME', help: 'Undo only the settings of the folders that use this workspace' },
  },
  async run(invocation) {
    const [id = ''] = invocation.operands;
    const workspace = invocation.text('workspace') ?? DEFAULT_WORKSPACE;
    const isWhole = workspace === DEFAULT_WORKSPACE;
    const proposal = isWhole
      ? proposeDisconnect(invocation, id)
      : proposeForWorkspace(invocation, id, workspace);
    const scope = isWhole ? '' : ` for the workspace ${workspace}`;
    if (proposal.edits.length === 0) {
      print(`${proposal.title} is not connected${scope}, so nothing was changed.`);
      return 0;
    }
    await reviewProposal(invocation, proposal);
    carryOut(invocation, proposal);
    print(`${proposal.title} is disconnected${scope}. Restart it if it is open.`);
    return 0;
  },
};
