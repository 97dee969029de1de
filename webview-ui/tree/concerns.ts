// What the top of the view asks the user to look at. No DOM here.
import { activeAgentOf, answeringOf } from '../../src/admin-client/words/agent-words';
import { formatMoment } from '../../src/admin-client/words/format';
import { needsOf, type OpenNeed } from '../../src/admin-client/words/needs';
import { targetBadge, targetName } from '../../src/admin-client/words/target-words';
import type { AgentState } from '../../src/server/admin/state-types';
import { FIXES, type RowAction } from './row-actions';
import type { TreeNode } from './tree-node';
import type { Scene } from './tree-nodes';

export interface Concern {
  icon: string;
  title: string;
  reason?: string;
  /** The row that its fix and its request belong to. */
  node: TreeNode;
  fix: RowAction;
}

function rowsOf(nodes: TreeNode[], sectionId: string): TreeNode[] {
  return nodes.find(({ id }) => id === sectionId)?.children ?? [];
}

function fromNeed({ need, title, agent, target }: OpenNeed, agentRows: TreeNode[], now: number): Concern[] {
  const models = agentRows.find(({ label }) => label === agent)?.children;
  const node = models?.find(({ label }) => label === targetName(target));
  const { icon } = targetBadge(target, now);
  return node ? [{ icon, title, reason: node.problem, node, fix: FIXES[need] }] : [];
}

/** Nothing when the needs already say why. */
function fromSilentAgent({ name, targets }: AgentState, row: TreeNode): Concern[] {
  if (targets.length === 0)
    return [{ icon: 'error', title: `${name} has no model`, node: row, fix: 'turnout.addModel' }];
  const model = row.children.find(
    ({ target, need }) => target?.condition !== 'needs_you' && need !== 'budget',
  );
  if (!model) return [];
  const concern = { icon: 'error', title: `No model of ${name} is answering`, reason: model.problem };
  if (model.need) return [{ ...concern, node: model, fix: FIXES[model.need] }];
  const node = { ...row, requestId: row.requestId ?? model.requestId };
  return [{ ...concern, node, fix: model.target?.condition === 'paused' ? 'resume' : 'test' }];
}

function fromActiveAgent(agent: AgentState, row: TreeNode, now: number): Concern[] {
  const { targets, failed_request: failed } = agent;
  if (!answeringOf(agent)) return fromSilentAgent(agent, row);
  if (!failed || targets.some(({ request_id }) => request_id === failed.id)) return [];
  const reason = `${formatMoment(failed.at, now)}: ${failed.reason}`;
  return [{ icon: 'warning', title: 'The last request failed', reason, node: row, fix: 'test' }];
}

function fromAssistant(node: TreeNode): Concern[] {
  if (node.badge?.word !== 'turned away') return [];
  const title = `${node.label} was turned away`;
  return [{ icon: 'error', title, reason: node.problem, node, fix: 'turnout.connectAssistant' }];
}

/** Those of the active agent first. The demo fails on purpose, and has none. */
export function concernsOf({ state, now }: Scene, nodes: TreeNode[]): Concern[] {
  if (state.config.demo) return [];
  const active = activeAgentOf(state);
  const agentRows = rowsOf(nodes, 'agents');
  const activeRow = agentRows.find(({ isActive }) => isActive);
  const needs = needsOf(active ? [active, ...state.agents] : state.agents);
  return [
    ...rowsOf(nodes, 'assistants').flatMap(fromAssistant),
    ...(active && activeRow ? fromActiveAgent(active, activeRow, now) : []),
    ...needs.flatMap((need) => fromNeed(need, agentRows, now)),
  ];
}
