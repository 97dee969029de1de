import { html, type TemplateResult } from 'lit';
import { ifDefined } from 'lit/directives/if-defined.js';
import { createRef, ref } from 'lit/directives/ref.js';
import { repeat } from 'lit/directives/repeat.js';
import { actionForKey, findFocusedRow, type TreeAction, visibleRows } from './tree-navigation';
import type { TreeNode } from './tree-nodes';
import { elementIdOf, renderRow } from './tree-row';

/** The user's own changes to the tree, which no update from the proxy may undo. */
export interface TreeMemory {
  collapsed: string[];
  focusedId?: string;
}

export interface TreeEvents {
  /** The owner must render the tree again before it returns. */
  onChange(memory: TreeMemory): void;
  onSwitchAgent(name: string): void;
}

/** The container alone takes the browser's focus, so rows can move or vanish without losing it. */
export class Tree {
  nodes: TreeNode[] = [];
  private readonly collapsed: Set<string>;
  private focusedId: string | undefined;
  private readonly container = createRef<HTMLElement>();

  constructor(
    memory: TreeMemory | undefined,
    private readonly events: TreeEvents,
  ) {
    this.collapsed = new Set(memory?.collapsed);
    this.focusedId = memory?.focusedId;
  }

  focus(): void {
    this.container.value?.focus({ preventScroll: true });
  }

  render(now: number): TemplateResult {
    const rows = visibleRows(this.nodes, this.collapsed);
    const focused = findFocusedRow(rows, this.focusedId);
    const dispatch = (action: TreeAction): void => this.apply(action);

    const onKeyDown = (event: KeyboardEvent): void => {
      // Combinations belong to the editor.
      if (!focused || event.ctrlKey || event.metaKey || event.altKey) return;
      const action = actionForKey(event.key, rows, focused);
      if (!action) return;
      event.preventDefault();
      this.apply(action);
      this.container.value?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' });
    };

    return html`
      <div
        role="tree"
        tabindex="0"
        aria-label="Agents and providers"
        aria-activedescendant=${ifDefined(focused && elementIdOf(focused.node))}
        @keydown=${onKeyDown}
        ${ref(this.container)}
      >
        ${repeat(
          rows,
          (row) => row.node.id,
          (row) => renderRow(row, { now, isFocused: row === focused, dispatch }),
        )}
      </div>
    `;
  }

  private apply(action: TreeAction): void {
    if (action.type === 'switchAgent') {
      this.events.onSwitchAgent(action.name);
      return;
    }
    if (action.type === 'toggle') this.toggle(action.id);
    this.focusedId = action.id;
    this.events.onChange({ collapsed: [...this.collapsed], focusedId: this.focusedId });
  }

  private toggle(id: string): void {
    if (this.collapsed.has(id)) this.collapsed.delete(id);
    else this.collapsed.add(id);
  }
}
