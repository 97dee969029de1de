// Which rows are visible and what each key does to them, as in the editor's own trees. No DOM here.
import type { TreeNode } from './tree-node';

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
  /** `open` does what the row is for. */
  type: 'focus' | 'toggle' | 'open' | 'expandSiblings';
  id: string;
}

const PAGE_ROWS = 10;

/** At first only the active agent shows its models, so that many agents fit in one view. */
function isOpenAtFirst({ kind, isActive }: TreeNode): boolean {
  return kind === 'section' || isActive === true;
}

function matches({ kind, label, badge }: TreeNode, words: string[]): boolean {
  const text = `${label} ${badge?.word ?? ''}`.toLowerCase();
  return kind !== 'section' && words.every((word) => text.includes(word));
}

function leadsToMatch(node: TreeNode, words: string[]): boolean {
  return matches(node, words) || node.children.some((child) => leadsToMatch(child, words));
}

export function visibleRows(
  nodes: TreeNode[],
  expandedById: ReadonlyMap<string, boolean>,
  filter = '',
): Row[] {
  const rows: Row[] = [];
  const add = (siblings: TreeNode[], words: string[], level: number, parent?: TreeNode): void => {
    const shown = words.length === 0 ? siblings : siblings.filter((node) => leadsToMatch(node, words));
    for (const [index, node] of shown.entries()) {
      // A row that is shown for what is under it is open, and one that matches keeps all that is under it.
      const isOnTheWay = words.length > 0 && !matches(node, words);
      const isOpen = isOnTheWay || (expandedById.get(node.id) ?? isOpenAtFirst(node));
      const expanded = node.children.length > 0 ? isOpen : undefined;
      rows.push({ node, parent, level, position: index + 1, siblings: shown.length, expanded });
      if (expanded) add(node.children, isOnTheWay ? words : [], level + 1, node);
    }
  };
  add(nodes, filter.toLowerCase().match(/\S+/g) ?? [], 1);
  return rows;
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
      return node.kind === 'agent' || node.kind === 'invitation' ? { type: 'open', id: node.id } : toggle;
    case '*':
      return { type: 'expandSiblings', id: node.id };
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
