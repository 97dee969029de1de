import { html, nothing, render } from 'lit';
import { messageOf } from '../../src/base/thrown';
import type { RowAction } from '../../src/extension/pages/page-messages';
import type { ProxyStatus } from '../../src/extension/proxy/proxy-status';
import type { Host } from '../host';
import { type Notice, noticesFor, renderNotice } from '../notices';
import { actionsFor, ROW_ACTIONS, trippedBreakers, usableBreakers } from './row-actions';
import { TestRuns } from './test-runs';
import { Tree, type TreeMemory } from './tree';
import { buildNodes, hasCountdown, type TreeNode } from './tree-nodes';
import { renderWelcome } from './welcome';

type PaneMemory = Partial<TreeMemory> & { scrollTop?: number };

const TICK_MS = 1000;

/** The tree with its notices, its clock and its actions. */
export class TreePane {
  private status: ProxyStatus = { kind: 'starting' };
  private readonly memory: PaneMemory;
  private readonly tree: Tree;
  private readonly tests: TestRuns;
  private workspace = '';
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
    this.tests = new TestRuns(host, () => this.draw());
    this.tree = new Tree(this.memory, {
      now: () => this.now(),
      extrasFor: (node) => ({
        actions: actionsFor(node, this.tests.isRunning(node.id), host.isEditor),
        testNote: this.tests.noteOn(node.id),
      }),
      onChange: (memory) => this.remember(memory),
      onAction: (node, action) => void this.run(node, action),
    });
    element.classList.add('tree-pane');
    element.addEventListener('scrollend', () => {
      if (this.tree.nodes.length > 0) this.remember({ scrollTop: element.scrollTop });
    });
  }

  /** `now` is the time where the proxy runs, which may be another machine. */
  show(status: ProxyStatus, now: number): void {
    this.status = status;
    this.clockOffsetMs = now - Date.now();
    // States that come faster than frames are skipped, so a slow machine never falls behind.
    this.nextFrame ??= requestAnimationFrame(() => this.adoptStatus());
  }

  private adoptStatus(): void {
    const { status } = this;
    const wasEmpty = this.tree.nodes.length === 0;
    this.nextFrame = undefined;
    if (status.kind === 'running') this.workspace = status.state.workspace.name;
    // The last rows stay through a restart, so that focus and scroll survive it.
    if (status.kind === 'running') this.tree.nodes = buildNodes(status.state);
    if (status.kind === 'stopped') this.tree.nodes = [];
    this.draw();
    if (!wasEmpty) return;
    this.element.scrollTop = this.memory.scrollTop ?? 0;
    if (this.host.isEditor && document.hasFocus() && document.activeElement === document.body) this.focus();
  }

  focus(): void {
    this.tree.focus();
  }

  runFromMenu(rowId: string, action: RowAction): void {
    const row = this.tree.find(rowId);
    if (row) void this.run(row.node, action);
  }

  private now(): number {
    return Date.now() + this.clockOffsetMs;
  }

  private remember(change: PaneMemory): void {
    this.host.remember(Object.assign(this.memory, change));
  }

  private draw(): void {
    const { status, host, tree } = this;
    const notices = [...noticesFor(status), ...(this.setback ? [this.setback] : [])];
    render(
      html`
        <div role="status">${notices.map((notice) => renderNotice(notice, host))}</div>
        ${status.kind === 'running' ? renderWelcome(status.state, host) : nothing}
        ${tree.element}
        <div class="screen-reader-only" aria-live="polite">${this.announcement}</div>
      `,
      this.element,
    );
    tree.draw();

    window.clearTimeout(this.nextTick);
    if (hasCountdown(tree.nodes, this.now())) this.nextTick = window.setTimeout(() => this.draw(), TICK_MS);
  }

  private async run(node: TreeNode, action: RowAction): Promise<void> {
    this.setback = undefined;
    try {
      await this.perform(node, action);
    } catch (error) {
      const title = `"${ROW_ACTIONS[action].title}" failed on ${node.label}`;
      this.setback = { severity: 'error', title, lines: [messageOf(error)], fixes: [] };
      this.element.scrollTop = 0;
    }
    this.draw();
  }

  private async perform(node: TreeNode, action: RowAction): Promise<unknown> {
    switch (action) {
      case 'switch':
        return this.host.perform({ type: 'switch', agent: node.label, workspace: this.workspace });
      case 'test': {
        const summary = await this.tests.run(node);
        this.announcement = summary === undefined ? '' : `${node.label}: ${summary}`;
        return undefined;
      }
      case 'stopTest':
        return this.tests.stop(node);
      case 'reset':
        return this.host.perform({ type: 'reset', keys: trippedBreakers(node).map(({ key }) => key) });
      case 'hold':
        return this.host.perform({ type: 'hold', keys: usableBreakers(node).map(({ key }) => key) });
      case 'config':
        return this.host.perform({ type: 'openInConfig', path: node.configPath ?? [] });
    }
  }
}
