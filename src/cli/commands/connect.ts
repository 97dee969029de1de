import { type Endpoint, needsTurnout, withWorkspace } from '../../assistants/assistant';
import { endpointOf } from '../../assistants/endpoint';
import { remainingFaults } from '../../assistants/examine';
import { DEMO_WARNING } from '../../assistants/notes';
import { MANUAL_ASSISTANTS, type ManualAssistant, type PasteValue } from '../../assistants/paste';
import { previewOf } from '../../assistants/preview';
import {
  noPlanError,
  type Proposal,
  proposeConnect,
  proposeConnectProject,
  proposePlanFirst,
} from '../../assistants/proposal';
import { ASSISTANT_IDS, findAssistant } from '../../assistants/registry';
import { loadSecrets } from '../../config/home';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { usageError } from '../arguments';
import { CONFIG_OPTION, type Command, type Invocation, print } from '../command';
import { YES_OPTION } from '../confirm';
import { reachProxy } from '../reach-proxy';
import { carryOut, reviewProposal } from '../review-proposal';

interface Situation {
  user: Endpoint;
  /** With the limits of the workspace's agent. */
  project: Endpoint;
  isNewWorkspace: boolean;
  isRunning: boolean;
}

function lookAround(invocation: Invocation, workspace: string | undefined): Promise<Situation> {
  const { clientKey } = loadSecrets(invocation.home, invocation.env);
  return reachProxy(invocation, async ({ client, origin, isRunning }) => {
    const endpointIn = async (name?: string): Promise<Endpoint> => ({
      ...endpointOf(await client.state(name), clientKey),
      origin,
    });
    const exists = (await client.workspaces.list()).some(({ name }) => name === workspace);
    const user = await endpointIn();
    const project = exists ? await endpointIn(workspace) : user;
    return { user, project, isNewWorkspace: workspace !== undefined && !exists, isRunning };
  });
}

async function createWorkspace(invocation: Invocation, workspace: string): Promise<void> {
  await reachProxy(invocation, ({ client }) => client.workspaces.create(workspace));
  print(
    `Created the workspace ${workspace}. Give it an agent with \`turnout use AGENT --workspace ${workspace}\`.`,
  );
}

function assignment({ label, value }: PasteValue): string {
  if (process.platform === 'win32') return `$env:${label}='${value.replaceAll("'", "''")}'`;
  return `export ${label}='${value.replaceAll("'", "'\\''")}'`;
}

function printValues(assistant: ManualAssistant, endpoint: Endpoint): void {
  const values = assistant.values(endpoint);
  const lines = assistant.usesVariables
    ? values.map(assignment)
    : values.map(({ label, value }) => `${label}: ${value}`);
  print([assistant.instructions, '', ...lines, '', needsTurnout(assistant.title)].join('\n'));
  if (endpoint.isDemo) print(DEMO_WARNING);
}

function proposeFor(
  invocation: Invocation,
  id: string,
  workspace: string | undefined,
  situation: Situation,
): Proposal {
  if (invocation.isSet('plan')) return proposePlanFirst(invocation, id, situation.user);
  if (workspace === undefined) return proposeConnect(invocation, id, situation.user);
  return proposeConnectProject(invocation, id, { folder: process.cwd(), workspace }, situation);
}

function verdict(invocation: Invocation, id: string, proposal: Proposal, expected: Endpoint): string {
  const faults = remainingFaults(invocation, findAssistant(id), process.cwd(), expected);
  if (faults.length > 0) {
    const lead = `${proposal.title}'s settings are written, but you still have to fix this:`;
    return [lead, ...faults.map((fault) => `  ${fault}`)].join('\n');
  }
  const isChanged = previewOf(proposal).length > 0;
  return `${proposal.title} is ${isChanged ? 'connected. Restart it if it is open' : 'already connected'}.`;
}

export const connect: Command = {
  name: 'connect',
  operands: ['NAME'],
  help: `Point an assistant at Turnout: ${ASSISTANT_IDS.join(', ')}`,
  options: {
    ...YES_OPTION,
    plan: { help: 'Use your Claude or ChatGPT plan first, and the active agent from its limit' },
    workspace: {
      value: 'NAME',
      help: "Send this folder's requests to that workspace, which is created if new",
    },
    ...CONFIG_OPTION,
  },
  async run(invocation) {
    const [id = ''] = invocation.operands;
    const manual = MANUAL_ASSISTANTS.find((assistant) => assistant.id === id);
    const { title } = manual ?? findAssistant(id);
    const named = invocation.text('workspace');
    const workspace = named === DEFAULT_WORKSPACE ? undefined : named;
    if (invocation.isSet('plan') && manual) throw noPlanError(title);
    if (invocation.isSet('plan') && workspace) {
      throw usageError('A plan is the same in every folder, so --plan takes no --workspace.', connect);
    }

    const situation = await lookAround(invocation, workspace);
    if (manual) {
      if (workspace && situation.isNewWorkspace) await createWorkspace(invocation, workspace);
      printValues(manual, withWorkspace(situation.project, workspace));
    } else {
      const proposal = proposeFor(invocation, id, workspace, situation);
      await reviewProposal(invocation, proposal);
      if (workspace && situation.isNewWorkspace) await createWorkspace(invocation, workspace);
      carryOut(invocation, proposal);
      print(verdict(invocation, id, proposal, situation.user));
    }
    if (!situation.isRunning) print('Turnout is not running now.');
    return 0;
  },
};
