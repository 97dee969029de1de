// Dragging a model to another place among its agent's. It goes by pointer events, since the editor takes over
// the browser's own drag and drop.
import type { Powers } from './row-actions';
import type { Tree } from './tree';
import { isListedModel, type TreeNode } from './tree-node';

interface Drag {
  row: HTMLElement;
  siblings: string[];
  startY: number;
  /** Set once the pointer has gone far enough to mean it. */
  position?: number;
  marked?: HTMLElement;
}

const SHORTEST_DRAG_PX = 5;

export class RowDrag {
  private drag?: Drag;

  /** Its listeners live as long as the page. */
  constructor(
    private readonly tree: Tree,
    private readonly powers: Powers,
    private readonly onDrop: (node: TreeNode, position: number) => void,
  ) {
    tree.element.addEventListener('pointerdown', (event) => this.onDown(event));
    tree.element.addEventListener('pointermove', (event) => this.onMove(event));
    tree.element.addEventListener('pointerup', () => this.drop());
    tree.element.addEventListener('pointercancel', () => this.end());
    tree.element.addEventListener('keydown', ({ key }) => key === 'Escape' && this.end());
  }

  private onDown({ target, button, clientY }: PointerEvent): void {
    if (button !== 0 || !(target instanceof Element) || target.closest('button')) return;
    const row = target.closest<HTMLElement>('[data-row]');
    const siblings = this.siblingsOf(row?.dataset.row);
    this.drag = row && siblings.length > 1 ? { row, siblings, startY: clientY } : undefined;
  }

  /** Itself included. None while some are filtered out, since a place among the rest would mean nothing. */
  private siblingsOf(rowId: string | undefined): string[] {
    const row = this.tree.find(rowId);
    if (!row || !this.powers.canEdit || !isListedModel(row.node) || this.tree.filter !== '') return [];
    return row.parent?.children.map(({ id }) => id) ?? [];
  }

  private onMove({ clientY, pointerId, buttons }: PointerEvent): void {
    // The button was let go outside the page.
    if (buttons === 0) this.end();
    const { drag } = this;
    if (!drag) return;
    if (drag.position === undefined && Math.abs(clientY - drag.startY) < SHORTEST_DRAG_PX) return;
    this.tree.element.setPointerCapture(pointerId);
    drag.row.dataset.dragged = '';

    const rows = [...this.tree.element.querySelectorAll<HTMLElement>('[data-row]')];
    const others = rows.filter((row) => row !== drag.row && drag.siblings.includes(row.dataset.row ?? ''));
    const above = others.filter((row) => {
      const { top, height } = row.getBoundingClientRect();
      return top + height / 2 < clientY;
    });
    drag.position = above.length;
    delete drag.marked?.dataset.drop;
    drag.marked = above.at(-1) ?? others[0];
    if (drag.marked) drag.marked.dataset.drop = above.length > 0 ? 'after' : 'before';
  }

  private drop(): void {
    const { drag } = this;
    this.end();
    const node = this.tree.find(drag?.row.dataset.row)?.node;
    if (drag?.position === undefined || !node) return;
    if (drag.position !== drag.siblings.indexOf(node.id)) this.onDrop(node, drag.position);
  }

  private end(): void {
    delete this.drag?.row.dataset.dragged;
    delete this.drag?.marked?.dataset.drop;
    this.drag = undefined;
  }
}
