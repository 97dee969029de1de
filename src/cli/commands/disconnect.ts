import { listConnections, type Plan, planDisconnect } from '../../assistants/plan';
import { findAssistant } from '../../assistants/registry';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { type Command, type Invocation, print } from '../command';
import { YES_OPTION } from '../confirm';
import { carryOut, reviewPlan } from '../review-plan';

function planForWorkspace(invocation: Invocation, id: string, workspace: string): Plan {
  const edits = listConnections(invocation)
    .filter(({ assistant, project }) => assistant === id && project?.workspace === workspace)
    .flatMap(({ project }) => planDisconnect(invocation, id, project?.folder).edits);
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
    const plan = isWhole ? planDisconnect(invocation, id) : planForWorkspace(invocation, id, workspace);
    const scope = isWhole ? '' : ` for the workspace ${workspace}`;
    if (plan.edits.length === 0) {
      print(`${plan.title} is not connected${scope}, so nothing was changed.`);
      return 0;
    }
    await reviewPlan(invocation, plan);
    carryOut(invocation, plan);
    print(`${plan.title} is disconnected${scope}. Restart it if it is open.`);
    return 0;
  },
};
