// Turns the proxy's state into what the tree shows. No DOM here.
import { agentBadge, answeringOf } from '../../src/admin-client/words/agent-words';
import { type Badge, good, isTrouble, unknown, warning } from '../../src/admin-client/words/badge';
import { asListed, datedReason, targetBadge, targetName } from '../../src/admin-client/words/target-words';
import type { ConnectedAssistant } from '../../src/extension/pages/page-messages';
import type { AgentState, ProviderState, ProxyState, TargetState } from '../../src/server/admin/state-types';
import { assistantNodes } from './assistant-nodes';
import type { SpentToday } from './spent-today';
import { childId, type TreeNode } from './tree-node';

export interface Scene {
  state: ProxyState;
  spent: SpentToday;
  /** Absent in a browser, which can't see the assistants' settings. */
  assistants?: ConnectedAssistant[];
  now: number;
}

const NO_KEY: Badge = { icon: 'key', word: 'needs a key', tone: 'error' };

export function buildNodes(scene: Scene): TreeNode[] {
  const { state, assistants, now } = scene;
  const sections = [
    section(
      'agents',
      'Agents',
      state.agents.map((agent) => agentNode(agent, scene)),
    ),
    section(
      'providers',
      'Providers',
      state.providers.map((provider) => providerNode(provider, scene)),
    ),
    section('assistants', 'Assistants', assistantNodes(state, assistants, now)),
  ];
  return sections.filter(({ children }) => children.length > 0);
}

function section(id: string, label: string, children: TreeNode[]): TreeNode {
  return { id, kind: 'section', label, subject: {}, breakers: [], children };
}

function agentNode(agent: AgentState, scene: Scene): TreeNode {
  const { name, description, strategy, targets, failed_request: failed } = agent;
  const id = childId('agents', name);
  const configPath = ['agents', name];
  const answering = answeringOf(agent);
  const children = asListed(targets).map((target): TreeNode => {
    const node = targetNode(id, targetName(target), target, scene);
    // Under the other strategies, the next choice changes from request to request.
    const isAnswering = target === answering && target.condition === 'ok' && strategy === 'fallback';
    return {
      ...node,
      badge: isAnswering ? good('answering') : node.badge,
      subject: { agent: name, target: node.label, provider: target.provider || undefined },
      configPath: [...configPath, 'models'],
    };
  });
  return {
    id,
    kind: 'agent',
    label: name,
    badge: agentBadge(agent, scene.now),
    description: [description, `Strategy: ${strategy}`].filter(Boolean).join('\n'),
    isActive: name === scene.state.active_agent,
    spent: scene.spent.byAgent(name),
    requestId: failed?.id,
    subject: { agent: name },
    breakers: targets,
    configPath,
    children,
  };
}

function providerBadge({ condition }: ProviderState, badges: Badge[]): Badge {
  if (condition === 'unavailable') return NO_KEY;
  if (badges.length === 0) return unknown('not used');
  const troubles = badges.filter(isTrouble);
  const isReady = badges.some(({ tone }) => tone === 'good');
  const [first] = troubles;
  if (!first) return isReady ? good('ready') : unknown('not tried');
  const isWhole = troubles.length === badges.length || first.icon === NO_KEY.icon;
  return isWhole ? first : warning(`${troubles.length} of ${badges.length} in trouble`);
}

function providerNode(provider: ProviderState, scene: Scene): TreeNode {
  const { name, condition, reason, quota, models } = provider;
  const id = childId('providers', name);
  const configPath = ['providers', name];
  const children = models.map(
    (shown): TreeNode => ({
      ...targetNode(id, shown.model, shown, scene),
      subject: { provider: name },
      // The row shows the model's worst breaker. As a key, the model's name stands for those of every agent.
      breakers: [{ ...shown, key: targetName(shown) }],
      configPath,
    }),
  );
  const troubled = children.find(({ problem }) => problem !== undefined);
  const isUnavailable = condition === 'unavailable';
  return {
    id,
    kind: 'provider',
    label: name,
    badge: providerBadge(
      provider,
      children.flatMap(({ badge }) => badge ?? []),
    ),
    spent: scene.spent.byProvider(name),
    quota,
    problem: isUnavailable ? reason : troubled?.problem,
    need: isUnavailable ? 'key' : troubled?.need,
    requestId: troubled?.requestId,
    subject: { provider: name },
    breakers: children.flatMap(({ breakers }) => breakers),
    configPath,
    children,
  };
}

function targetNode(parentId: string, label: string, target: TargetState, { spent, now }: Scene): TreeNode {
  return {
    id: childId(parentId, label),
    kind: 'target',
    label,
    badge: targetBadge(target, now),
    target,
    spent: spent.byModel(targetName(target)),
    quota: target.quota,
    problem: datedReason(target, now),
    need: target.need,
    requestId: target.request_id,
    subject: {},
    breakers: [target],
    children: [],
  };
}
