const LARGE_TREE_ROWS = 200;
const CATCH_UP_MS = 100;

/** Which rows the browser lays out, being on the screen or close to it. */
export class Sight {
  rowCount = 0;
  private readonly near = new Set<string>();
  private nextCatchUp: number | undefined;

  /** `catchUp` is called soon after rows of a large tree have come near. */
  constructor(
    tree: HTMLElement,
    private readonly catchUp: () => void,
  ) {
    const onChange = (event: Event): void => this.onChange(event as ContentVisibilityAutoStateChangeEvent);
    tree.addEventListener('contentvisibilityautostatechange', onChange, { capture: true });
  }

  /** In a small tree, every row is. */
  isNear(rowId: string): boolean {
    return this.rowCount < LARGE_TREE_ROWS || this.near.has(rowId);
  }

  private onChange({ target, skipped }: ContentVisibilityAutoStateChangeEvent): void {
    const id = (target as HTMLElement).dataset.row ?? '';
    if (skipped) this.near.delete(id);
    else this.near.add(id);
    if (skipped || this.rowCount < LARGE_TREE_ROWS) return;
    this.nextCatchUp ??= window.setTimeout(() => {
      this.nextCatchUp = undefined;
      this.catchUp();
    }, CATCH_UP_MS);
  }
}
