import { html, nothing, type TemplateResult } from 'lit';
import { formatCount, formatLatency, formatTimeOfDay, formatUsd } from '../../src/admin-client/words/format';
import type { RequestRecord } from '../../src/dispatch/records/request-log';
import { resultOf } from '../../src/dispatch/records/usage-history';
import { renderIcon } from '../badge';
import { REQUEST_BADGES } from './outcomes';
import { renderTimeline } from './timeline';

export function renderRequest(request: RequestRecord, isOpen: boolean, toggle: () => void): TemplateResult {
  const { icon, tone, word } = REQUEST_BADGES[resultOf(request)];
  const asker = request.purpose ? `${request.agent} (${request.purpose})` : request.agent;
  const route = `${asker} → ${request.target ?? `HTTP ${request.status}`}`;
  return html`
    <li class="request">
      <button type="button" class="request-line" aria-expanded=${isOpen} @click=${toggle}>
        ${renderIcon(isOpen ? 'chevron-down' : 'chevron-right')}
        <span class="verdict">${renderIcon(icon, tone)}${word}</span>
        <span class="time">${formatTimeOfDay(request.started_at)}</span>
        <span class="route" title=${route}>${route}</span>
        <span class="figure duration">${formatLatency(request.duration_ms ?? 0)}</span>
        <span class="figure tokens">${describeTokens(request)}</span>
        <span class="figure cost">${describeCost(request)}</span>
      </button>
      ${isOpen ? renderTimeline(request) : nothing}
    </li>
  `;
}

function describeTokens({ target, input_tokens, output_tokens }: RequestRecord): string {
  if (target === null) return '';
  if (input_tokens === undefined) return 'tokens unknown';
  return `${formatCount(input_tokens)} in, ${formatCount(output_tokens ?? 0)} out`;
}

function describeCost({ target, cost_usd }: RequestRecord): string {
  if (target === null) return '';
  return cost_usd === undefined ? 'cost unknown' : formatUsd(cost_usd);
}
