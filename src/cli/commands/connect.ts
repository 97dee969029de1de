import { type Endpoint, needsTurnout, withWorkspace } from '../../assistants/assistant';
import { endpointOf } from '../../assistants/endpoint';
import { MANUAL_ASSISTANTS, type ManualAssistant, type PasteValue } from '../../assistants/paste';
import { type Plan, planConnect, planConnectProject } from '../../assistants/plan';
import { previewOf } from '../../assistants/preview';
import { ASSISTANT_IDS, findAssistant } from '../../assistants/registry';
import { loadSecrets } from '../../config/home';
import { DEFAULT_WORKSPACE } from '../../store/workspaces/workspace';
import { CONFIG_OPTION, type Command, type Invocation, print } from '../command';
import { YES_OPTION } from '../confirm';
import { reachProxy } from '../reach-proxy';
import { carryOut, reviewPlan } from '../review-plan';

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
}

function planFor(
  invocation: Invocation,
  id: string,
  workspace: string | undefined,
  situation: Situation,
): Plan {
  if (workspace === undefined) return planConnect(invocation, id, situation.user);
  return planConnectProject(invocation, id, { folder: process.cwd(), workspace }, situation);
}

export const connect: Command = {
  name: 'connect',
  operands: ['NAME'],
  help: `Point an assistant at Turnout: ${ASSISTANT_IDS.join(', ')}`,
  options: {
    ...YES_OPTION,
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

    const situation = await lookAround(invocation, workspace);
    if (manual) {
      if (workspace && situation.isNewWorkspace) await createWorkspace(invocation, workspace);
      printValues(manual, withWorkspace(situation.project, workspace));
    } else {
      const plan = planFor(invocation, id, workspace, situation);
      await reviewPlan(invocation, plan);
      if (workspace && situation.isNewWorkspace) await createWorkspace(invocation, workspace);
      carryOut(invocation, plan);
      const isChanged = previewOf(plan).length > 0;
      print(
        isChanged ? `${title} is connected. Restart it if it is open.` : `${title} is already connected.`,
      );
    }
    if (!situation.isRunning) print('Turnout is not running now.');
    return 0;
  },
};
