import { html, render, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import type { RowAction } from '../../src/extension/pages/page-messages';
import { actionForKey, findFocusedRow, type Row, type TreeAction, visibleRows } from './tree-navigation';
import { cooldownLeft, type TreeNode } from './tree-nodes';
import { elementIdOf, type RowExtras, renderRow } from './tree-row';

/** The user's own changes to the tree, which no update from the proxy may undo. */
export interface TreeMemory {
  collapsed: string[];
  focusedId?: string;
}

export interface TreeOwner {
  now(): number;
  extrasFor(node: TreeNode): RowExtras;
  onChange(memory: TreeMemory): void;
  onAction(node: TreeNode, action: RowAction): void;
}

const LARGE_TREE_ROWS = 200;
const CATCH_UP_MS = 100;

/** The container takes the browser's focus, so rows can move or vanish without losing it. */
export class Tree {
  readonly element = document.createElement('div');
  nodes: TreeNode[] = [];
  private rows: Row[] = [];
  private readonly collapsed: Set<string>;
  private focusedId: string | undefined;
  /** The rows that the browser lays out, being on the screen or close to it. */
  private readonly nearSight = new Set<string>();
  private nextCatchUp: number | undefined;

  constructor(
    memory: Partial<TreeMemory>,
    private readonly owner: TreeOwner,
  ) {
    this.collapsed = new Set(memory.collapsed);
    this.focusedId = memory.focusedId;
    Object.assign(this.element, { role: 'tree', tabIndex: 0, ariaLabel: 'Agents and providers' });
    this.element.addEventListener('keydown', (event) => this.onKeyDown(event));
    this.element.addEventListener('click', (event) => this.onPointer(event));
    this.element.addEventListener('contextmenu', (event) => this.onPointer(event));
    const onSightChange = (event: Event): void =>
      this.onSightChange(event as ContentVisibilityAutoStateChangeEvent);
    this.element.addEventListener('contentvisibilityautostatechange', onSightChange, { capture: true });
  }

  focus(): void {
    this.element.focus({ preventScroll: true });
  }

  find(id: string | undefined): Row | undefined {
    return this.rows.find(({ node }) => node.id === id);
  }

  draw(): void {
    const { element } = this;
    const now = this.owner.now();
    const hadFocus = element.contains(document.activeElement);
    this.rows = visibleRows(this.nodes, this.collapsed);
    const focused = findFocusedRow(this.rows, this.focusedId);
    const renderOne = (row: Row): TemplateResult => this.renderIfChanged(row, row === focused, now);

    element.hidden = !focused;
    render(
      repeat(this.rows, ({ node }) => node.id, renderOne),
      element,
    );
    if (focused) element.setAttribute('aria-activedescendant', elementIdOf(focused.node));
    // A button loses the focus when it goes, or when its row moves.
    if (hadFocus && !element.contains(document.activeElement)) this.focus();
  }

  /** An update brings every row anew. Far out of sight in a large tree, only a change of state is drawn. */
  private renderIfChanged(row: Row, isFocused: boolean, now: number): TemplateResult {
    const { node, position, siblings, expanded } = row;
    const { children, breakers, ...shown } = node;
    const extras = this.owner.extrasFor(node);
    const isLive = isFocused || this.rows.length < LARGE_TREE_ROWS || this.nearSight.has(node.id);
    const figures = isLive && JSON.stringify([shown, extras, position, cooldownLeft(node, now)]);
    const inputs = [
      node.badge,
      node.problem,
      node.isActive,
      extras.testNote,
      siblings,
      expanded,
      isFocused,
      figures,
    ];
    return html`${guard(inputs, () => renderRow(row, extras, isFocused, now))}`;
  }

  private onSightChange({ target, skipped }: ContentVisibilityAutoStateChangeEvent): void {
    const id = (target as HTMLElement).dataset.row ?? '';
    if (skipped) this.nearSight.delete(id);
    else this.nearSight.add(id);
    if (skipped || this.rows.length < LARGE_TREE_ROWS) return;
    this.nextCatchUp ??= window.setTimeout(() => {
      this.nextCatchUp = undefined;
      this.draw();
    }, CATCH_UP_MS);
  }

  private onKeyDown(event: KeyboardEvent): void {
    const focused = findFocusedRow(this.rows, this.focusedId);
    // Combinations belong to the editor.
    if (!focused || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target instanceof HTMLButtonElement && this.onButtonKey(event.key, event.target)) return;
    const action = actionForKey(event.key, this.rows, focused);
    if (!action) return;
    event.preventDefault();
    this.focus();
    this.apply(action);
    this.element.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' });
  }

  /** Whether the key was meant for the row's buttons. */
  private onButtonKey(key: string, button: HTMLButtonElement): boolean {
    const destinations: Record<string, Element | null> = {
      ArrowLeft: button.previousElementSibling,
      ArrowRight: button.nextElementSibling,
      Escape: this.element,
    };
    const destination = destinations[key];
    if (destination instanceof HTMLElement) destination.focus({ preventScroll: true });
    return destination !== undefined || key === 'Enter' || key === ' ';
  }

  private onPointer({ type, target }: MouseEvent): void {
    if (!(target instanceof Element)) return;
    const row = this.find(target.closest<HTMLElement>('[data-row]')?.dataset.row);
    if (!row) return;
    const action = target.closest('button')?.dataset.action as RowAction | undefined;
    const toggles = type === 'click' && !action && row.expanded !== undefined;
    this.apply({ type: toggles ? 'toggle' : 'focus', id: row.node.id });
    if (type === 'click' && action) this.owner.onAction(row.node, action);
  }

  private apply({ type, id }: TreeAction): void {
    const node = this.find(id)?.node;
    if (type === 'switch' && node) this.owner.onAction(node, 'switch');
    if (type === 'toggle' && !this.collapsed.delete(id)) this.collapsed.add(id);
    this.focusedId = id;
    this.owner.onChange({ collapsed: [...this.collapsed], focusedId: id });
    this.draw();
  }
}
