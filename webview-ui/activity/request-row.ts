import { html, nothing, type TemplateResult } from 'lit';
import {
  formatCount,
  formatDay,
  formatLatency,
  formatTimeOfDay,
  formatUsd,
} from '../../src/admin-client/words/format';
import type { RequestRecord } from '../../src/dispatch/records/request-log';
import { resultOf } from '../../src/dispatch/records/usage-history';
import { waitedMs } from '../../src/dispatch/records/waited';
import { renderIcon } from '../icon';
import { REQUEST_BADGES } from './outcomes';
import type { Listed } from './request-feed';
import { renderTimeline } from './timeline';

export function renderRequest(
  { request, repeats }: Listed,
  isOpen: boolean,
  toggle: () => void,
): TemplateResult {
  const { icon, tone, word } = REQUEST_BADGES[resultOf(request)];
  const route = describeRoute(request, repeats);
  const hasFailed = tone === 'error';
  return html`
    <li class="request" data-request=${request.id}>
      <button type="button" class="request-line" aria-expanded=${isOpen} @click=${toggle}>
        ${renderIcon(isOpen ? 'chevron-down' : 'chevron-right')}
        <span class="verdict">${renderIcon(icon, tone)}${word}</span>
        <span class="time">${describeStart(request)}</span>
        <span class="client" title=${request.client ?? ''}>${request.client}</span>
        <span class="route" title=${route}>${route}</span>
        <span class="figure wait" title="How long the client waited for the answer to begin">${describeWait(request)}</span>
        <span class="figure tokens">${describeTokens(request)}</span>
        <span class="figure cost">${request.cost_usd === undefined ? '' : formatUsd(request.cost_usd)}</span>
        ${hasFailed && !isOpen ? html`<span class="cause">${causeOf(request)}</span>` : nothing}
      </button>
      ${isOpen ? renderTimeline(request) : nothing}
    </li>
  `;
}

function describeRoute(
  { agent, purpose, target, status, turned_away }: RequestRecord,
  repeats: number,
): string {
  if (turned_away) return repeats > 1 ? `HTTP ${status}, ${repeats} times` : `HTTP ${status}`;
  return `${purpose ? `${agent} (${purpose})` : agent} → ${target ?? `HTTP ${status}`}`;
}

function describeStart({ started_at }: RequestRecord): string {
  const isToday = new Date(started_at).toDateString() === new Date().toDateString();
  return isToday ? formatTimeOfDay(started_at) : formatDay(started_at);
}

/** The reason of an answer that broke off says why its target was chosen, so the attempt's is used. */
function causeOf({ target, reason, attempts }: RequestRecord): string | undefined {
  return (target === null ? reason : undefined) ?? attempts.at(-1)?.reason ?? reason;
}

function describeWait(request: RequestRecord): string {
  const waited = request.waited_ms ?? waitedMs(request, false);
  return request.turned_away || waited === undefined ? '' : formatLatency(waited);
}

function describeTokens({ input_tokens, output_tokens }: RequestRecord): string {
  return input_tokens === undefined
    ? ''
    : `${formatCount(input_tokens)} in, ${formatCount(output_tokens ?? 0)} out`;
}
