// Dragging a model to another place among its agent's. It goes by pointer events, since the editor takes over
// the browser's own drag and drop.

export interface DragOwner {
  /** The ids of the rows that this one can move among, itself included. Empty when it can't move. */
  siblingsOf(rowId: string): string[];
  onDrop(rowId: string, position: number): void;
}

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
    private readonly tree: HTMLElement,
    private readonly owner: DragOwner,
  ) {
    tree.addEventListener('pointerdown', (event) => this.onDown(event));
    tree.addEventListener('pointermove', (event) => this.onMove(event));
    tree.addEventListener('pointerup', () => this.drop());
    tree.addEventListener('pointercancel', () => this.end());
    tree.addEventListener('keydown', ({ key }) => key === 'Escape' && this.end());
  }

  private onDown({ target, button, clientY }: PointerEvent): void {
    if (button !== 0 || !(target instanceof Element) || target.closest('button')) return;
    const row = target.closest<HTMLElement>('[data-row]');
    const siblings = this.owner.siblingsOf(row?.dataset.row ?? '');
    this.drag = row && siblings.length > 1 ? { row, siblings, startY: clientY } : undefined;
  }

  private onMove({ clientY, pointerId, buttons }: PointerEvent): void {
    // The button was let go outside the page.
    if (buttons === 0) this.end();
    const { drag } = this;
    if (!drag) return;
    if (drag.position === undefined && Math.abs(clientY - drag.startY) < SHORTEST_DRAG_PX) return;
    this.tree.setPointerCapture(pointerId);
    drag.row.dataset.dragged = '';

    const rows = [...this.tree.querySelectorAll<HTMLElement>('[data-row]')];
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
    const id = drag?.row.dataset.row;
    if (drag?.position === undefined || id === undefined) return;
    if (drag.position !== drag.siblings.indexOf(id)) this.owner.onDrop(id, drag.position);
  }

  private end(): void {
    delete this.drag?.row.dataset.dragged;
    delete this.drag?.marked?.dataset.drop;
    this.drag = undefined;
  }
}
