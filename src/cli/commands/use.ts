import { type Command, print, requireProxy, WORKSPACE_OPTION } from '../command';
import { offerUpdates } from '../offer-updates';

export const use: Command = {
  name: 'use',
  operands: ['AGENT'],
  help: 'Switch the agent that "auto" stands for',
  options: { ...WORKSPACE_OPTION, yes: { help: 'Update connected assistants without asking' } },
  async run(invocation) {
    const [agent = ''] = invocation.operands;
    const proxy = await requireProxy(invocation);
    const workspace = await proxy.switchAgent(agent, invocation.text('workspace'));
    print(`The active agent of workspace ${workspace.name} is now ${workspace.active_agent}.`);
    await offerUpdates(invocation, proxy);
    return 0;
  },
};
