import { html, nothing, type TemplateResult } from 'lit';
import { ifDefined } from 'lit/directives/if-defined.js';
import { formatCountdown, formatLatency } from './durations';
import type { Row, TreeAction } from './tree-navigation';
import type { TreeNode } from './tree-nodes';

export interface RowContext {
  now: number;
  isFocused: boolean;
  dispatch(action: TreeAction): void;
}

/** An element id may not hold white space. */
export function elementIdOf(node: TreeNode): string {
  return node.id.replace(/[\s%]/g, encodeURIComponent);
}

export function renderRow(row: Row, context: RowContext): TemplateResult {
  const { node, expanded } = row;
  const { badge } = node;
  const { now, isFocused, dispatch } = context;
  const facts = listFacts(node, now, (retryAt) => `retry in ${formatCountdown(retryAt - now)}`);
  const twistie = expanded ? 'codicon-chevron-down' : 'codicon-chevron-right';

  return html`
    <div
      role="treeitem"
      id=${elementIdOf(node)}
      class="row"
      aria-label=${spokenLabel(node, now)}
      aria-level=${row.level}
      aria-posinset=${row.position}
      aria-setsize=${row.siblings}
      aria-expanded=${ifDefined(expanded)}
      aria-selected=${isFocused}
      @click=${() => dispatch({ type: expanded === undefined ? 'focus' : 'toggle', id: node.id })}
    >
      <span class="twistie codicon ${expanded === undefined ? '' : twistie}" aria-hidden="true"></span>
      ${badge ? html`<span class="icon codicon codicon-${badge.icon} tone-${badge.tone}" aria-hidden="true"></span>` : nothing}
      <div class="content">
        <div class="headline">
          <span class="label" title=${[node.label, node.description].filter(Boolean).join('\n')}>${node.label}</span>
          ${renderAgentControl(node, dispatch)}
          ${badge ? html`<span class="state">${badge.word}</span>` : nothing}
        </div>
        ${facts.length > 0 ? html`<div class="facts">${facts.join(' · ')}</div>` : nothing}
        ${node.problem ? html`<div class="problem" title=${node.problem}>${node.problem}</div>` : nothing}
      </div>
    </div>
  `;
}

function renderAgentControl(
  { agent }: TreeNode,
  dispatch: RowContext['dispatch'],
): TemplateResult | undefined {
  if (!agent) return undefined;
  if (agent.isActive) return html`<span class="active-tag">active</span>`;

  const switchToIt = (event: Event): void => {
    event.stopPropagation();
    dispatch({ type: 'switchAgent', name: agent.name });
  };
  // For the mouse alone: the keyboard has Enter on the row.
  return html`<span
    class="row-action codicon codicon-arrow-swap"
    title="Switch to This Agent (Enter)"
    aria-hidden="true"
    @click=${switchToIt}
  ></span>`;
}

function listFacts(node: TreeNode, now: number, describeRetry: (retryAt: number) => string): string[] {
  const facts: string[] = [];
  if (node.retryAt !== undefined && node.retryAt > now) facts.push(describeRetry(node.retryAt));
  if (node.latencyMs !== undefined) facts.push(`median ${formatLatency(node.latencyMs)}`);
  return facts;
}

/** Gives the cooldown as a time of day, or a screen reader would repeat the row every second. */
function spokenLabel(node: TreeNode, now: number): string {
  const facts = listFacts(node, now, (retryAt) => `retry at ${new Date(retryAt).toLocaleTimeString()}`);
  const parts = [node.label, node.agent?.isActive && 'active', node.badge?.word, ...facts, node.problem];
  return parts.filter(Boolean).join(', ');
}
