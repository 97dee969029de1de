import * as vscode from 'vscode';
import { UserError } from '../../base/user-error';
import type { AgentState, ProxyState } from '../../server/admin/state-types';
import { CONDITION_ICONS, describeCondition } from '../agent-condition';
import { plainText } from '../plain-text';
import type { ProxyConnection } from '../proxy/proxy-connection';

interface AgentItem extends vscode.QuickPickItem {
  name: string;
}

/** Asks which agent, unless a key binding or the tree has named one. */
export async function switchAgent(connection: ProxyConnection, name: string | undefined): Promise<void> {
  const chosen = name ?? (await pickAgent(await (await connection.admin()).state()));
  if (chosen === undefined) return;
  // Asked for again: the proxy may have restarted while the list was open.
  const admin = await connection.admin();
  await admin.switchAgent(chosen);
}

async function pickAgent({ agents, active_agent }: ProxyState): Promise<string | undefined> {
  if (agents.length === 0) {
    throw new UserError(
      'invalid_config',
      'There is no agent to switch to. Add one under "agents" in the config.',
    );
  }
  const items = agents.map((agent) => toItem(agent, agent.name === active_agent));
  const item = await vscode.window.showQuickPick(items, {
    title: 'Switch Agent',
    placeHolder: 'The agent that answers requests for the model "auto"',
    matchOnDetail: true,
  });
  return item?.name;
}

function toItem(agent: AgentState, isActive: boolean): AgentItem {
  const chain = agent.targets.map(({ provider, model }) => `${provider}/${model}`).join(' → ');
  const condition = describeCondition(agent);
  return {
    name: agent.name,
    label: plainText(agent.name),
    iconPath: new vscode.ThemeIcon(CONDITION_ICONS[agent.condition]),
    description: plainText(isActive ? `active · ${condition}` : condition),
    detail: plainText(agent.description ?? chain),
  };
}
