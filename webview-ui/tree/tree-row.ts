import { html, nothing, type TemplateResult } from 'lit';
import { ifDefined } from 'lit/directives/if-defined.js';
import { type Badge, isTrouble } from '../../src/admin-client/words/badge';
import { formatCountdown, formatLatency } from '../../src/admin-client/words/format';
import { breakerWords } from '../../src/admin-client/words/target-words';
import type { RowMenuContext } from '../../src/extension/pages/page-messages';
import { renderIcon } from '../icon';
import { ACTION_ICONS, type RowAction, titleOf } from './row-actions';
import { describeNode, quotaFact } from './row-facts';
import { renderQuotaMeter, renderSparkline } from './small-graphs';
import type { Row } from './tree-navigation';
import { cooldownLeft, type TreeNode } from './tree-node';

/** What a row shows besides the proxy's state. */
export interface RowExtras {
  actions: RowAction[];
  buttons: RowAction[];
  testNote?: Badge;
}

/** An element id may not hold white space. */
export function elementIdOf(node: TreeNode): string {
  return node.id.replace(/[\s%]/g, encodeURIComponent);
}

/**
 * A screen reader gets one sentence in place of the short forms and the ticking countdown.
 * There are no listeners here: the tree finds an event's row and action by their `data-` attributes.
 */
export function renderRow(row: Row, extras: RowExtras, isFocused: boolean, now: number): TemplateResult {
  const { node, expanded } = row;
  const { badge } = node;
  const { actions, buttons, testNote } = extras;
  const description = [...describeNode(node, now), ...(testNote ? [testNote.word] : [])];
  const menu: RowMenuContext = {
    ...node.subject,
    rowId: node.id,
    rowActions: actions.join(' '),
    preventDefaultContextMenuItems: true,
  };
  // A leaf's trouble can take many words, so it gets a line of its own.
  const trouble =
    badge && isTrouble(badge) && node.children.length === 0 && node.kind !== 'provider' ? badge : undefined;
  const secondLine = trouble ? renderTrouble(node, trouble, now) : renderFigures(node);

  return html`
    <div
      role="treeitem"
      id=${elementIdOf(node)}
      class="row ${node.kind} ${node.isActive ? 'active' : ''} ${secondLine ? 'tall' : ''}"
      title=${[...description, node.description].filter(Boolean).join('\n')}
      data-row=${node.id}
      data-vscode-context=${JSON.stringify(menu)}
      aria-level=${row.level}
      aria-posinset=${row.position}
      aria-setsize=${row.siblings}
      aria-expanded=${ifDefined(expanded)}
      aria-selected=${isFocused}
    >
      <span class="spoken screen-reader-only">${description.join(', ')}</span>
      <span class="twistie">${expanded === undefined ? nothing : renderIcon(expanded ? 'chevron-down' : 'chevron-right')}</span>
      ${badge ? renderIcon(badge.icon, badge.tone) : nothing}
      <div class="content">
        <div class="headline">
          <span class="label" aria-hidden="true">${node.label}</span>
          ${node.isActive ? html`<span class="active-tag" aria-hidden="true">active</span>` : nothing}
          ${badge && !trouble ? renderAside(node, badge) : nothing}
          <span class="actions">${buttons.map((action) => renderButton(action, isFocused))}</span>
        </div>
        ${secondLine}
        ${node.note ? html`<div class="detail note" aria-hidden="true">${node.note}</div>` : nothing}
        ${isFocused ? renderProblem(node) : nothing}
        ${testNote ? html`<div class="detail test-note" aria-hidden="true">${renderIcon(testNote.icon, testNote.tone)}<span>${testNote.word}</span></div>` : nothing}
      </div>
    </div>
  `;
}

/** As in the editor's own trees, Tab leads from the focused row to its buttons. */
function renderButton(action: RowAction, isFocused: boolean): TemplateResult {
  const title = titleOf(action);
  return html`<button
    type="button"
    class="codicon codicon-${ACTION_ICONS[action]}"
    title=${title}
    aria-label=${title}
    tabindex=${isFocused ? 0 : -1}
    data-action=${action}
  ></button>`;
}

/** What gives way to the name in a narrow view, the last first. */
function renderAside({ kind, spent }: TreeNode, { word }: Badge): TemplateResult {
  const cost = spent && kind === 'provider' ? html`<span class="cost">${spent}</span>` : nothing;
  return html`<span class="aside" aria-hidden="true"><span class="state">${word}</span>${cost}</span>`;
}

function renderTrouble(node: TreeNode, { word }: Badge, now: number): TemplateResult {
  const left = cooldownLeft(node, now);
  const countdown =
    left === undefined ? nothing : html` · <span class="lead-in">retry in </span>${formatCountdown(left)}`;
  return html`<div class="detail trouble" aria-hidden="true">${word}${countdown}</div>`;
}

function renderFigures({ target, spent, quota }: TreeNode): TemplateResult | undefined {
  const latency = target?.median_latency_ms;
  if (!target || (latency === undefined && !spent && !quota)) return undefined;
  const fact = quota && quotaFact(quota);
  return html`
    <div class="detail figures" aria-hidden="true">
      ${latency === undefined ? nothing : html`<span>${formatLatency(latency)}${renderSparkline(target.recent_latencies_ms)}</span>`}
      ${spent ? html`<span>${spent}</span>` : nothing}
      ${fact ? html`<span>${renderQuotaMeter(quota)}<span class="when-narrow">${fact.short}</span><span class="when-wide">${fact.long}</span></span>` : nothing}
    </div>
  `;
}

/** A tooltip can't be reached by keyboard, so the selected row shows these in full. */
function renderProblem({ target, problem }: TreeNode): TemplateResult | undefined {
  const text = [problem, target && breakerWords(target) && `(${breakerWords(target)})`]
    .filter(Boolean)
    .join(' ');
  return text ? html`<div class="detail problem" aria-hidden="true">${text}</div>` : undefined;
}
