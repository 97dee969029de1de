// Turns the proxy's state into what the tree shows. No DOM here.
import type {
  AgentState,
  ProviderState,
  ProxyState,
  Quota,
  TargetState,
} from '../../src/server/admin/state-types';
import type { Badge } from '../badge';
import { AGENT_BADGES, PROVIDER_BADGES, targetBadge } from './state-badges';

export interface TreeNode {
  /** Stays the same across updates: focus and expansion hang on it. */
  id: string;
  kind: 'section' | 'agent' | 'provider' | 'target';
  label: string;
  badge?: Badge;
  description?: string;
  isActive?: boolean;
  /** Set on a target's row. */
  target?: TargetState;
  /** Set on the rows that show money and quota, even when both are unknown. */
  spending?: { cost_today_usd?: number; quota?: Quota };
  /** Why it is out, or else what last went wrong. */
  problem?: string;
  /** The breakers that an action on this row is about. */
  breakers: TargetState[];
  configPath?: string[];
  children: TreeNode[];
}

export function buildNodes(state: ProxyState): TreeNode[] {
  const agents = state.agents.map((agent) => agentNode(agent, agent.name === state.active_agent));
  const providers = state.providers.map(providerNode);
  const sections: TreeNode[] = [
    { id: 'agents', kind: 'section', label: 'Agents', breakers: [], children: agents },
    { id: 'providers', kind: 'section', label: 'Providers', breakers: [], children: providers },
  ];
  return sections.filter((section) => section.children.length > 0);
}

export function targetName({ provider, model }: TargetState): string {
  return provider === '' ? model : `${provider}/${model}`;
}

/** How long its cooldown still runs, if one does. */
export function cooldownLeft({ target }: TreeNode, now: number): number | undefined {
  const left = target?.retry_at === undefined ? 0 : Date.parse(target.retry_at) - now;
  return left > 0 ? left : undefined;
}

export function hasCountdown(nodes: TreeNode[], now: number): boolean {
  return nodes.some((node) => cooldownLeft(node, now) !== undefined || hasCountdown(node.children, now));
}

function agentNode(agent: AgentState, isActive: boolean): TreeNode {
  const id = childId('agents', agent.name);
  const configPath = ['agents', agent.name];
  return {
    id,
    kind: 'agent',
    label: agent.name,
    badge: AGENT_BADGES[agent.condition],
    description: [agent.description, `Strategy: ${agent.strategy}`].filter(Boolean).join('\n'),
    isActive,
    breakers: agent.targets,
    configPath,
    children: agent.targets.map((target) => ({
      ...targetNode(id, targetName(target), target),
      configPath: [...configPath, 'models'],
    })),
  };
}

function providerNode(provider: ProviderState): TreeNode {
  const id = childId('providers', provider.name);
  const configPath = ['providers', provider.name];
  const children = provider.models.map((shown): TreeNode => {
    const node = targetNode(id, shown.model, shown);
    // What is wrong with the whole provider is said once.
    const problem = node.problem === provider.reason ? undefined : node.problem;
    // The row shows the model's worst breaker. As a key, the model's name stands for those of every agent.
    return { ...node, problem, breakers: [{ ...shown, key: targetName(shown) }], configPath };
  });
  return {
    id,
    kind: 'provider',
    label: provider.name,
    badge: PROVIDER_BADGES[provider.condition],
    spending: { cost_today_usd: provider.cost_today_usd, quota: provider.quota },
    problem: provider.reason,
    breakers: children.flatMap(({ breakers }) => breakers),
    configPath,
    children,
  };
}

function targetNode(parentId: string, label: string, target: TargetState): TreeNode {
  return {
    id: childId(parentId, label),
    kind: 'target',
    label,
    badge: targetBadge(target),
    target,
    spending: { cost_today_usd: target.cost_today_usd, quota: target.quota },
    problem: target.reason ?? (target.last_error && `Last error: ${target.last_error.message}`),
    breakers: [target],
    children: [],
  };
}

/** Quoted, so that no name can imitate another node's path. */
function childId(parentId: string, name: string): string {
  return `${parentId}/${JSON.stringify(name)}`;
}
