import { html, nothing, render } from 'lit';
import { messageOf } from '../../src/base/thrown';
import type { ConnectedAssistant } from '../../src/extension/pages/page-messages';
import type { ProxyStatus } from '../../src/extension/proxy/proxy-status';
import type { Totals } from '../../src/server/admin/totals/totals-types';
import type { Host } from '../host';
import { type Notice, noticesFor, renderNotice } from '../notices';
import { type Concern, concernsOf } from './concerns';
import { FindBox } from './find-box';
import { renderGlance } from './glance';
import { pageActionFor } from './page-action';
import { actionsFor, buttonsAmong, type Powers, type RowAction, titleOf } from './row-actions';
import { RowDrag } from './row-drag';
import { readScrollPlace, type ScrollPlace, scrollToPlace } from './scroll-place';
import { SpentToday } from './spent-today';
import { TestRuns } from './test-runs';
import { Tree, type TreeMemory } from './tree';
import { cooldownLeft, type TreeNode } from './tree-node';
import { buildNodes, type Scene } from './tree-nodes';
import type { RowExtras } from './tree-row';
import { renderWelcome } from './welcome';

type PaneMemory = Partial<TreeMemory> & { scroll?: ScrollPlace };

const TICK_MS = 1000;

/** The tree with its notices, its clock and its actions. */
export class TreePane {
  readonly tree: Tree;
  readonly findBox: FindBox;
  private status: ProxyStatus = { kind: 'starting' };
  private spent = new SpentToday();
  private assistants: ConnectedAssistant[] | undefined;
  private scene: Scene | undefined;
  private concerns: Concern[] = [];
  private readonly powers: Powers;
  private readonly memory: PaneMemory;
  private readonly tests: TestRuns;
  private clockOffsetMs = 0;
  private nextFrame: number | undefined;
  private nextTick: number | undefined;
  /** Why the last action failed. */
  private setback: Notice | undefined;
  private announcement = '';

  constructor(
    private readonly element: HTMLElement,
    private readonly host: Host,
  ) {
    this.memory = (host.recall() ?? {}) as PaneMemory;
    this.powers = { isEditor: host.isEditor, canEdit: false };
    this.tests = new TestRuns(host, () => this.draw());
    this.tree = new Tree(this.memory, {
      now: () => this.now(),
      extrasFor: (node) => this.extrasFor(node),
      onChange: (memory) => {
        this.remember(memory);
        this.draw();
      },
      onAction: (node, action) => void this.run(node, action),
    });
    this.findBox = new FindBox(
      (text) => this.narrowTo(text),
      () => this.tree.focus(),
    );
    new RowDrag(this.tree, this.powers, (node, position) => {
      void this.run({ ...node, subject: { ...node.subject, position } }, 'turnout.moveModel');
    });
    element.classList.add('tree-pane');
    element.addEventListener('scrollend', () => {
      if (this.tree.nodes.length > 0) this.remember({ scroll: readScrollPlace(element) });
    });
  }

  /** `now` is the time where the proxy runs, which may be another machine. */
  show(status: ProxyStatus, now: number): void {
    this.status = status;
    this.clockOffsetMs = now - Date.now();
    this.rebuildSoon();
  }

  showTotals({ today }: Totals): void {
    this.spent = new SpentToday(today);
    this.rebuildSoon();
  }

  showAssistants(assistants: ConnectedAssistant[]): void {
    this.assistants = assistants;
    this.rebuildSoon();
  }

  runFromMenu(rowId: string, action: RowAction): void {
    const row = this.tree.find(rowId);
    if (row) void this.run(row.node, action);
  }

  /** States that come faster than frames are skipped, so a slow machine never falls behind. */
  private rebuildSoon(): void {
    this.nextFrame ??= requestAnimationFrame(() => this.rebuild());
  }

  private rebuild(): void {
    const { status, spent, assistants, tree, host } = this;
    const wasEmpty = tree.nodes.length === 0;
    this.nextFrame = undefined;
    this.scene =
      status.kind === 'running' ? { state: status.state, spent, assistants, now: this.now() } : undefined;
    // The last rows stay through a restart, so that focus and scroll survive it.
    if (status.kind !== 'starting') tree.nodes = this.scene ? buildNodes(this.scene) : [];
    this.concerns = this.scene ? concernsOf(this.scene, tree.nodes) : [];
    this.powers.canEdit =
      host.isEditor && status.kind === 'running' && status.role !== 'gateway' && !status.state.config.demo;
    this.draw();
    if (!wasEmpty) return;
    scrollToPlace(this.element, this.memory.scroll);
    if (host.isEditor && document.hasFocus() && document.activeElement === document.body) tree.focus();
  }

  private now(): number {
    return Date.now() + this.clockOffsetMs;
  }

  private remember(change: PaneMemory): void {
    this.host.remember(Object.assign(this.memory, change));
  }

  private extrasFor(node: TreeNode): RowExtras {
    const actions = actionsFor(node, this.tests.isRunning(node.id), this.powers);
    return { actions, buttons: buttonsAmong(actions, this.powers), testNote: this.tests.noteOn(node.id) };
  }

  private narrowTo(text: string): void {
    this.tree.filter = text;
    this.draw();
  }

  private draw(): void {
    const { status, scene, host, tree } = this;
    const notices = [...noticesFor(status), ...(this.setback ? [this.setback] : [])];
    const run = (node: TreeNode, action: RowAction): void => void this.run(node, action);
    tree.draw();
    const welcome = scene && renderWelcome(scene.state, host);
    render(
      html`
        ${welcome ?? (scene && renderGlance(scene, this.concerns, this.powers, run))}
        <div role="status">${notices.map((notice) => renderNotice(notice, host))}</div>
        ${this.findBox.element}
        ${tree.element}
        ${tree.filter !== '' && tree.rows.length === 0 ? html`<p class="no-match">Nothing matches.</p>` : nothing}
        <div class="screen-reader-only" aria-live="polite">${this.announcement}</div>
      `,
      this.element,
    );

    window.clearTimeout(this.nextTick);
    const now = this.now();
    const isCounting = tree.rows.some(({ node }) => cooldownLeft(node, now) !== undefined);
    if (isCounting) this.nextTick = window.setTimeout(() => this.draw(), TICK_MS);
  }

  private async run(node: TreeNode, action: RowAction): Promise<void> {
    this.setback = undefined;
    try {
      await this.perform(node, action);
    } catch (error) {
      const title = `"${titleOf(action)}" failed on ${node.label}`;
      this.setback = { severity: 'error', title, lines: [messageOf(error)], fixes: [] };
      this.element.scrollTop = 0;
    }
    this.draw();
  }

  private async perform(node: TreeNode, action: RowAction): Promise<unknown> {
    switch (action) {
      case 'more':
        return undefined;
      case 'find':
        return this.findBox.open();
      case 'collapseAll':
        return this.tree.collapseAll();
      case 'stopTest':
        return this.tests.stop(node);
      case 'test': {
        this.tree.expand(node);
        const summary = await this.tests.run(node);
        this.announcement = summary === undefined ? '' : `${node.label}: ${summary}`;
        return undefined;
      }
      default:
        // Undo has a key on every row, even where nothing can be changed.
        if (action === 'turnout.undoChange' && !this.powers.canEdit) return undefined;
        return this.host.perform(pageActionFor(node, action, this.scene?.state.workspace.name ?? ''));
    }
  }
}
