import { html, nothing, type TemplateResult } from 'lit';
import { ifDefined } from 'lit/directives/if-defined.js';
import { formatCountdown, formatLatency } from '../../src/admin-client/words/format';
import type { RowAction, RowMenuContext } from '../../src/extension/pages/page-messages';
import { type Badge, renderIcon } from '../badge';
import { ROW_ACTIONS } from './row-actions';
import { costFact, describeNode, type Fact, quotaFact } from './row-facts';
import { renderQuotaMeter, renderSparkline } from './small-graphs';
import type { Row } from './tree-navigation';
import { cooldownLeft, type TreeNode } from './tree-nodes';

/** What a row shows besides the proxy's state. */
export interface RowExtras {
  actions: RowAction[];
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
  const { actions, testNote } = extras;
  const description = [...describeNode(node, now), ...(testNote ? [testNote.word] : [])];
  const menu: RowMenuContext = {
    rowId: node.id,
    rowActions: actions.join(' '),
    preventDefaultContextMenuItems: true,
  };

  return html`
    <div
      role="treeitem"
      id=${elementIdOf(node)}
      class="row ${node.kind}"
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
          ${node.kind === 'agent' ? html`<span class="state" aria-hidden="true">${badge?.word}</span>` : nothing}
          <span class="actions">${actions.map((action) => renderAction(action, isFocused))}</span>
        </div>
        ${renderFigures(node, now)}
        ${node.problem ? html`<div class="problem" aria-hidden="true">${node.problem}</div>` : nothing}
        ${testNote ? html`<div class="test-note" aria-hidden="true">${renderIcon(testNote.icon, testNote.tone)}<span>${testNote.word}</span></div>` : nothing}
      </div>
    </div>
  `;
}

/** As in the editor's own trees, Tab leads from the focused row to its buttons. */
function renderAction(action: RowAction, isFocused: boolean): TemplateResult {
  const { icon, title } = ROW_ACTIONS[action];
  return html`<button
    type="button"
    class="codicon codicon-${icon}"
    title=${title}
    aria-label=${title}
    tabindex=${isFocused ? 0 : -1}
    data-action=${action}
  ></button>`;
}

function renderFigures(node: TreeNode, now: number): TemplateResult | undefined {
  const { badge, spending } = node;
  if (!spending) return undefined;
  return html`
    <div class="figures" aria-hidden="true">
      <span class="condition"><span>${badge?.word}</span>${renderPace(node, now)}</span>
      <span class="spending">
        <span>${renderFact(costFact(spending.cost_today_usd))}</span>
        <span class="quota">${renderQuotaMeter(spending.quota)}${renderFact(quotaFact(spending.quota))}</span>
      </span>
    </div>
  `;
}

/** The countdown while the target rests, else how fast it is. */
function renderPace(node: TreeNode, now: number): TemplateResult | undefined {
  const left = cooldownLeft(node, now);
  if (left !== undefined) return html`<span class="countdown">· retry in ${formatCountdown(left)}</span>`;
  const { median_latency_ms, recent_latencies_ms } = node.target ?? {};
  if (median_latency_ms === undefined) return undefined;
  return html`${renderSparkline(recent_latencies_ms)}<span>${formatLatency(median_latency_ms)}</span>`;
}

function renderFact({ short, long }: Fact): TemplateResult {
  return html`<span class="when-narrow">${short}</span><span class="when-wide">${long}</span>`;
}
