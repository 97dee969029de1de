import * as vscode from 'vscode';
import { agentBadge, describeAnswering } from '../../admin-client/words/agent-words';
import { asListed, targetName } from '../../admin-client/words/target-words';
import { UserError } from '../../base/user-error';
import type { AgentState, ProxyState } from '../../server/admin/state-types';
import { plainText } from '../plain-text';
import type { ProxyConnection } from '../proxy/proxy-connection';

interface AgentItem extends vscode.QuickPickItem {
  name: string;
}

/** Asks which agent, unless a key binding or the tree has named one. */
export async function switchAgent(connection: ProxyConnection, name: string | undefined): Promise<void> {
  const chosen = name ?? (await pickAgent(await connection.state(), titleFor(connection)));
  if (chosen !== undefined) await connection.switchAgent(chosen);
}

function titleFor({ workspace }: ProxyConnection): string {
  return workspace.name === undefined ? 'Switch Agent' : 'Switch Agent for This Folder';
}

export async function pickAgent(
  { agents, active_agent }: ProxyState,
  title: string,
): Promise<string | undefined> {
  if (agents.length === 0) {
    throw new UserError('no_agent', 'There is no agent yet.');
  }
  const items = agents.map((agent) => toItem(agent, agent.name === active_agent));
  const item = await vscode.window.showQuickPick(items, {
    title,
    placeHolder: 'The agent that answers requests for the model "auto"',
    matchOnDetail: true,
  });
  return item?.name;
}

function toItem(agent: AgentState, isActive: boolean): AgentItem {
  const chain = asListed(agent.targets).map(targetName).join(' → ');
  const condition = describeAnswering(agent, Date.now());
  return {
    name: agent.name,
    label: plainText(agent.name),
    iconPath: new vscode.ThemeIcon(agentBadge(agent, Date.now()).icon),
    description: plainText(isActive ? `active · ${condition}` : condition),
    detail: plainText(agent.description ?? chain),
  };
}
