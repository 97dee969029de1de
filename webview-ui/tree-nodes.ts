// Turns the proxy's state into what the tree shows. No DOM here.
import type {
  AgentState,
  BreakerStateName,
  ProviderState,
  ProxyState,
  TargetState,
} from '../src/server/admin/state-types';

/** State is always an icon and a word together, never colour alone. */
export interface Badge {
  icon: string;
  word: string;
  tone: 'good' | 'warning' | 'error' | 'muted';
}

export interface TreeNode {
  /** Stays the same across updates: focus and expansion hang on it. */
  id: string;
  label: string;
  badge?: Badge;
  description?: string;
  /** Set on agents' rows. */
  agent?: { name: string; isActive: boolean };
  /** When the cooldown ends, in epoch milliseconds. */
  retryAt?: number;
  latencyMs?: number;
  /** Why it is out, or else what last went wrong. */
  problem?: string;
  children: TreeNode[];
}

const HEALTHY: Badge = { icon: 'pass', word: 'healthy', tone: 'good' };
const UNAVAILABLE: Badge = { icon: 'circle-slash', word: 'unavailable', tone: 'muted' };

const BREAKER_BADGES: Record<BreakerStateName, Badge> = {
  closed: { icon: 'pass', word: 'closed', tone: 'good' },
  half_open: { icon: 'pulse', word: 'half open', tone: 'warning' },
  open: { icon: 'error', word: 'open', tone: 'error' },
  force_open: { icon: 'watch', word: 'held open', tone: 'warning' },
};

const AGENT_BADGES: Record<AgentState['condition'], Badge> = {
  ok: HEALTHY,
  fallback: { icon: 'warning', word: 'on fallback', tone: 'warning' },
  down: { icon: 'error', word: 'all down', tone: 'error' },
};

const PROVIDER_BADGES: Record<ProviderState['condition'], Badge> = {
  ok: HEALTHY,
  degraded: { icon: 'warning', word: 'degraded', tone: 'warning' },
  down: { icon: 'error', word: 'down', tone: 'error' },
  unavailable: UNAVAILABLE,
};

export function buildNodes(state: ProxyState): TreeNode[] {
  const agents = state.agents.map((agent) => agentNode(agent, agent.name === state.active_agent));
  const sections: TreeNode[] = [
    { id: 'agents', label: 'Agents', children: agents },
    { id: 'providers', label: 'Providers', children: state.providers.map(providerNode) },
  ];
  return sections.filter((section) => section.children.length > 0);
}

export function hasCountdown(nodes: TreeNode[], now: number): boolean {
  return nodes.some((node) => (node.retryAt ?? 0) > now || hasCountdown(node.children, now));
}

function agentNode(agent: AgentState, isActive: boolean): TreeNode {
  const id = childId('agents', agent.name);
  return {
    id,
    label: agent.name,
    badge: AGENT_BADGES[agent.condition],
    description: agent.description,
    agent: { name: agent.name, isActive },
    children: targetNodes(id, agent.targets, ({ provider, model }) => `${provider}/${model}`),
  };
}

function providerNode(provider: ProviderState): TreeNode {
  const id = childId('providers', provider.name);
  return {
    id,
    label: provider.name,
    badge: PROVIDER_BADGES[provider.condition],
    problem: provider.reason,
    children: targetNodes(id, provider.models, ({ model }) => model),
  };
}

function targetNodes(
  parentId: string,
  targets: TargetState[],
  labelOf: (target: TargetState) => string,
): TreeNode[] {
  // A chain may list one model twice, with different settings.
  const timesSeen = new Map<string, number>();
  return targets.map((target) => {
    const label = labelOf(target);
    const occurrence = (timesSeen.get(label) ?? 0) + 1;
    timesSeen.set(label, occurrence);
    const isNotSetUp = !target.available && target.state === 'closed';
    return {
      id: childId(parentId, `${label} ${occurrence}`),
      label,
      badge: isNotSetUp ? UNAVAILABLE : BREAKER_BADGES[target.state],
      retryAt: target.retry_at ? Date.parse(target.retry_at) : undefined,
      latencyMs: target.median_latency_ms,
      problem: target.reason ?? (target.last_error && `Last error: ${target.last_error.message}`),
      children: [],
    };
  });
}

/** Quoted, so that no name can imitate another node's path. */
function childId(parentId: string, name: string): string {
  return `${parentId}/${JSON.stringify(name)}`;
}
