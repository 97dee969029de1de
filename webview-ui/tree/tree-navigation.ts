// Which rows are visible and what each key does to them, as in the editor's own trees. No DOM here.
import type { TreeNode } from './tree-nodes';

export interface Row {
  node: TreeNode;
  parent?: TreeNode;
  /** These three count from 1, as ARIA does. */
  level: number;
  position: number;
  siblings: number;
  /** Undefined for a leaf. */
  expanded?: boolean;
}

export interface TreeAction {
  type: 'focus' | 'toggle' | 'switch';
  id: string;
}

const PAGE_ROWS = 10;

export function visibleRows(
  nodes: TreeNode[],
  collapsed: ReadonlySet<string>,
  level = 1,
  parent?: TreeNode,
): Row[] {
  return nodes.flatMap((node, index) => {
    const expanded = node.children.length > 0 ? !collapsed.has(node.id) : undefined;
    const row: Row = { node, parent, level, position: index + 1, siblings: nodes.length, expanded };
    return expanded ? [row, ...visibleRows(node.children, collapsed, level + 1, node)] : [row];
  });
}

/** The row with this id or, if it has gone, its nearest ancestor, else the first row. */
export function findFocusedRow(rows: Row[], id: string | undefined): Row | undefined {
  return rows.findLast(({ node }) => id === node.id || id?.startsWith(`${node.id}/`)) ?? rows[0];
}

export function actionForKey(key: string, rows: Row[], current: Row): TreeAction | undefined {
  const index = rows.indexOf(current);
  const { node, parent, expanded } = current;
  const focus = (target: TreeNode | undefined): TreeAction => ({ type: 'focus', id: (target ?? node).id });
  const toggle: TreeAction = expanded === undefined ? focus(node) : { type: 'toggle', id: node.id };

  switch (key) {
    case 'ArrowDown':
      return focus(rows[index + 1]?.node);
    case 'ArrowUp':
      return focus(rows[index - 1]?.node);
    case 'PageDown':
      return focus((rows[index + PAGE_ROWS] ?? rows.at(-1))?.node);
    case 'PageUp':
      return focus((rows[index - PAGE_ROWS] ?? rows[0])?.node);
    case 'Home':
      return focus(rows[0]?.node);
    case 'End':
      return focus(rows.at(-1)?.node);
    case 'ArrowRight':
      return expanded ? focus(node.children[0]) : toggle;
    case 'ArrowLeft':
      return expanded ? toggle : focus(parent);
    case 'Enter':
      return node.kind === 'agent' ? { type: 'switch', id: node.id } : toggle;
    case ' ':
      return toggle;
    default:
      return key.length === 1 ? focus(nextStartingWith(key, rows, index)) : undefined;
  }
}

function nextStartingWith(letter: string, rows: Row[], index: number): TreeNode | undefined {
  const fromHere = [...rows.slice(index + 1), ...rows.slice(0, index)];
  return fromHere.find(({ node }) => node.label.toLowerCase().startsWith(letter.toLowerCase()))?.node;
}
