import { html, nothing, render } from 'lit';
import type { FixCommand } from '../src/extension/problem-fixes';
import type { ProxyStatus } from '../src/extension/proxy/proxy-status';
import { listen, recall, remember, send } from './editor-bridge';
import { noticesFor, renderNotice } from './notices';
import { Tree } from './tree';
import { buildNodes, hasCountdown } from './tree-nodes';

const TICK_MS = 1000;

let status: ProxyStatus = { kind: 'starting' };
let clockOffsetMs = 0;
let nextTick: number | undefined;

const tree = new Tree(recall(), {
  onSwitchAgent: (name) => send({ type: 'switchAgent', name }),
  onChange: (memory) => {
    remember(memory);
    draw();
  },
});

function runFix(command: FixCommand): void {
  send({ type: 'fix', command });
}

function draw(): void {
  const now = Date.now() + clockOffsetMs;
  render(
    html`
      <div role="status">${noticesFor(status).map((notice) => renderNotice(notice, runFix))}</div>
      ${tree.nodes.length > 0 ? tree.render(now) : nothing}
    `,
    document.body,
  );

  window.clearTimeout(nextTick);
  if (hasCountdown(tree.nodes, now)) nextTick = window.setTimeout(draw, TICK_MS);
}

listen((message) => {
  status = message.status;
  clockOffsetMs = message.now - Date.now();
  // The last rows stay through a restart, so that focus and scroll survive it.
  if (status.kind === 'running') tree.nodes = buildNodes(status.state);
  if (status.kind === 'stopped') tree.nodes = [];
  draw();
});

// The editor focuses the page, not an element in it, when the view is opened by keyboard.
window.addEventListener('focus', () => {
  if (document.activeElement === document.body) tree.focus();
});
