import { html, render, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import type { RowAction } from './row-actions';
import { openRowMenu } from './row-menu';
import { shortcutFor } from './row-shortcuts';
import { Sight } from './sight';
import { actionForKey, findFocusedRow, type Row, type TreeAction, visibleRows } from './tree-navigation';
import { cooldownLeft, type TreeNode } from './tree-node';
import { elementIdOf, type RowExtras, renderRow } from './tree-row';

/** The user's own changes to the tree, which no update from the proxy may undo. */
export interface TreeMemory {
  /** By row. One that is absent goes by its default. */
  expanded: Record<string, boolean>;
  focusedId?: string;
}

export interface TreeOwner {
  now(): number;
  extrasFor(node: TreeNode): RowExtras;
  /** The owner draws the tree again. */
  onChange(memory: TreeMemory): void;
  onAction(node: TreeNode, action: RowAction): void;
}

/** The container takes the browser's focus, so rows can move or vanish without losing it. */
export class Tree {
  readonly element = document.createElement('div');
  nodes: TreeNode[] = [];
  rows: Row[] = [];
  /** Only rows that hold every word of it are shown, with the rows above them. */
  filter = '';
  private readonly expanded: Map<string, boolean>;
  private focusedId: string | undefined;
  private readonly sight = new Sight(this.element, () => this.draw());

  constructor(
    memory: Partial<TreeMemory>,
    private readonly owner: TreeOwner,
  ) {
    this.expanded = new Map(Object.entries(memory.expanded ?? {}));
    this.focusedId = memory.focusedId;
    Object.assign(this.element, { role: 'tree', tabIndex: 0, ariaLabel: 'Agents, providers and assistants' });
    this.element.addEventListener('keydown', (event) => this.onKeyDown(event));
    this.element.addEventListener('click', (event) => this.onPointer(event));
    this.element.addEventListener('contextmenu', (event) => this.onPointer(event));
  }

  focus(): void {
    this.element.focus({ preventScroll: true });
  }

  find(id: string | undefined): Row | undefined {
    return this.rows.find(({ node }) => node.id === id);
  }

  /** The sections stay open. */
  collapseAll(): void {
    this.setExpanded(
      this.nodes.flatMap(({ children }) => children),
      false,
    );
    this.settle();
  }

  expand(node: TreeNode): void {
    this.setExpanded([node], true);
    this.settle();
  }

  draw(): void {
    const { element } = this;
    const now = this.owner.now();
    const hadFocus = element.contains(document.activeElement);
    this.rows = visibleRows(this.nodes, this.expanded, this.filter);
    this.sight.rowCount = this.rows.length;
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
    const extras = isFocused || this.sight.isNear(node.id) ? this.owner.extrasFor(node) : undefined;
    const figures = extras && JSON.stringify([shown, extras, cooldownLeft(node, now)]);
    const inputs = [node.badge?.word, node.isActive, position, siblings, expanded, isFocused, figures];
    return html`${guard(inputs, () => renderRow(row, extras ?? this.owner.extrasFor(node), isFocused, now))}`;
  }

  private onKeyDown(event: KeyboardEvent): void {
    const focused = findFocusedRow(this.rows, this.focusedId);
    if (!focused) return;
    const shortcut = shortcutFor(event, this.owner.extrasFor(focused.node).actions);
    if (shortcut) {
      event.preventDefault();
      // Or the editor would act on the key too.
      event.stopPropagation();
      this.run(focused.node, shortcut);
      return;
    }
    // The other combinations belong to the editor.
    if (event.ctrlKey || event.metaKey || event.altKey) return;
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

  private onPointer(event: MouseEvent): void {
    const { type, target } = event;
    if (type === 'contextmenu' && target === this.element) {
      // The keyboard's menu key goes to the container, which has the focus.
      event.preventDefault();
      event.stopPropagation();
      const focused = findFocusedRow(this.rows, this.focusedId);
      if (focused) this.run(focused.node, 'more');
    }
    if (!(target instanceof Element)) return;
    const row = this.find(target.closest<HTMLElement>('[data-row]')?.dataset.row);
    if (!row) return;
    const action = target.closest('button')?.dataset.action as RowAction | undefined;
    const isPlainClick = type === 'click' && !action;
    const onClick = row.node.kind === 'invitation' ? 'open' : 'toggle';
    this.apply({ type: isPlainClick ? onClick : 'focus', id: row.node.id });
    if (type === 'click' && action) this.run(row.node, action);
  }

  private run(node: TreeNode, action: RowAction): void {
    if (action === 'more') openRowMenu(document.getElementById(elementIdOf(node)));
    else this.owner.onAction(node, action);
  }

  private apply({ type, id }: TreeAction): void {
    const row = this.find(id);
    if (!row) return;
    const { node, parent, expanded } = row;
    if (type === 'open') this.run(node, node.kind === 'agent' ? 'switch' : 'turnout.connectAssistant');
    if (type === 'toggle' && expanded !== undefined) this.setExpanded([node], !expanded);
    if (type === 'expandSiblings') this.setExpanded(parent?.children ?? this.nodes, true);
    this.focusedId = id;
    this.settle();
  }

  private setExpanded(nodes: TreeNode[], isExpanded: boolean): void {
    for (const { id, children } of nodes) if (children.length > 0) this.expanded.set(id, isExpanded);
  }

  private settle(): void {
    this.owner.onChange({ expanded: Object.fromEntries(this.expanded), focusedId: this.focusedId });
  }
}
