// Which actions a row offers. No DOM here.
import type { RowAction } from '../../src/extension/pages/page-messages';
import type { TargetState } from '../../src/server/admin/state-types';
import { isUnavailable } from './state-badges';
import type { TreeNode } from './tree-nodes';

export const ROW_ACTIONS: Record<RowAction, { icon: string; title: string }> = {
  switch: { icon: 'arrow-swap', title: 'Switch to This Agent' },
  test: { icon: 'beaker', title: 'Test' },
  stopTest: { icon: 'debug-stop', title: 'Stop Testing' },
  reset: { icon: 'refresh', title: 'Reset' },
  hold: { icon: 'debug-pause', title: 'Hold Open for a Drill' },
  config: { icon: 'go-to-file', title: 'Open in Config' },
};

export function trippedBreakers({ breakers }: TreeNode): TargetState[] {
  return breakers.filter(({ state }) => state !== 'closed');
}

export function usableBreakers({ breakers }: TreeNode): TargetState[] {
  return breakers.filter((breaker) => !isUnavailable(breaker));
}

export function actionsFor(node: TreeNode, isTesting: boolean, isEditor: boolean): RowAction[] {
  const actions: RowAction[] = [];
  const isUsable = usableBreakers(node).length > 0;
  if (node.kind === 'agent' && !node.isActive) actions.push('switch');
  if (isUsable) actions.push(isTesting ? 'stopTest' : 'test');
  if (trippedBreakers(node).length > 0) actions.push('reset');
  // Holding a whole agent open would leave it nothing to fall back on.
  else if (isUsable && node.kind !== 'agent') actions.push('hold');
  if (isEditor && node.configPath) actions.push('config');
  return actions;
}
