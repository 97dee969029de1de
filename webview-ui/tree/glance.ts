// The top of the view: who is answering, what today has cost, and whether anything needs the user.
import { html, nothing, type TemplateResult } from 'lit';
import {
  activeAgentOf,
  agentBadge,
  answeringOf,
  isOnFallback,
} from '../../src/admin-client/words/agent-words';
import { isTrouble, warning } from '../../src/admin-client/words/badge';
import { countOf, formatSpent } from '../../src/admin-client/words/format';
import { targetName } from '../../src/admin-client/words/target-words';
import type { AgentState } from '../../src/server/admin/state-types';
import type { Total } from '../../src/server/admin/totals/totals-types';
import { renderIcon } from '../icon';
import type { Concern } from './concerns';
import { isCommand, type Powers, type RowAction, titleOf } from './row-actions';
import type { TreeNode } from './tree-node';
import type { Scene } from './tree-nodes';

type Run = (node: TreeNode, action: RowAction) => void;

/** The rest are a click away, so that the tree stays in sight. */
const CONCERNS_SHOWN = 2;

function renderAnswering(agent: AgentState, now: number): TemplateResult {
  const answering = answeringOf(agent);
  if (!answering) return html`<p>${agentBadge(agent, now).word}</p>`;
  const whenFirst = answering.condition === 'ok' ? 'answering with' : 'will try';
  return html`<p>${isOnFallback(agent) ? 'on its fallback' : whenFirst} <span class="model">${targetName(answering)}</span></p>`;
}

function renderToday(total: Total | undefined): TemplateResult | undefined {
  if (!total) return undefined;
  const { requests, unpriced_requests: unpriced } = total;
  const counted = countOf(requests, 'answer');
  const title = unpriced > 0 ? `${counted}, ${unpriced} of unknown cost` : counted;
  return html`<span class="today" title=${title}>${formatSpent(total) ?? counted} today</span>`;
}

function renderConcern(
  { icon, title, reason, node, fix }: Concern,
  powers: Powers,
  run: Run,
): TemplateResult {
  const canFix = !isCommand(fix) || powers.canEdit || node.kind === 'assistant';
  const renderAction = (action: RowAction, look: string): TemplateResult =>
    html`<button type="button" class=${look} @click=${() => run(node, action)}>${action === 'test' ? 'Try Again' : titleOf(action)}</button>`;
  return html`
    <li class="concern">
      ${renderIcon(icon, icon === 'warning' || icon === 'clock' ? 'warning' : 'error')}
      <div>
        <strong>${title}</strong>
        ${reason ? html`<p title=${reason}>${reason}</p>` : nothing}
        <div class="remedies">
          ${canFix ? renderAction(fix, 'button') : nothing}
          ${node.requestId ? renderAction('showRequest', 'link') : nothing}
        </div>
      </div>
    </li>
  `;
}

export function renderGlance(
  scene: Scene,
  concerns: Concern[],
  powers: Powers,
  run: Run,
): TemplateResult | undefined {
  const { state, spent, now } = scene;
  const agent = activeAgentOf(state);
  if (!agent) return undefined;
  const own = agentBadge(agent, now);
  const { icon, tone } = state.config.errors.length > 0 && !isTrouble(own) ? warning('') : own;
  const items = concerns.map((concern) => renderConcern(concern, powers, run));
  const others = items.splice(CONCERNS_SHOWN);
  return html`
    <section class="glance" aria-label="At a glance">
      <div class="standing">
        ${renderIcon(icon, tone)}
        <div>
          <div class="summary"><strong>${agent.name}</strong>${renderToday(spent.total)}</div>
          ${renderAnswering(agent, now)}
        </div>
      </div>
      ${items.length > 0 ? html`<ul>${items}</ul>` : nothing}
      ${others.length > 0 ? html`<details><summary>${others.length} more</summary><ul>${others}</ul></details>` : nothing}
    </section>
  `;
}
