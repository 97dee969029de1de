import type { OwnRowAction, PageAction, PageCommand } from '../../src/extension/pages/page-messages';
import { trippedBreakers, usableBreakers } from './row-actions';
import type { TreeNode } from './tree-node';

type HostAction = Exclude<OwnRowAction, 'test' | 'stopTest' | 'find' | 'collapseAll'> | PageCommand;

/** What the page asks of its host for an action on a row. */
export function pageActionFor(node: TreeNode, action: HostAction, workspace: string): PageAction {
  switch (action) {
    case 'switch':
      return { type: 'switch', agent: node.label, workspace };
    case 'reset':
      return { type: 'reset', keys: trippedBreakers(node).map(({ key }) => key) };
    case 'resume': {
      const paused = node.breakers.filter(({ condition }) => condition === 'paused');
      return { type: 'reset', keys: paused.map(({ key }) => key) };
    }
    case 'hold':
      return { type: 'hold', keys: usableBreakers(node).map(({ key }) => key) };
    case 'showRequest':
      return { type: 'showRequest', id: node.requestId ?? '' };
    case 'config':
      return { type: 'openInConfig', path: node.configPath ?? [] };
    default:
      return { type: 'command', command: action, subject: node.subject };
  }
}
