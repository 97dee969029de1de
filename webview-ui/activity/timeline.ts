import { html, nothing, svg, type TemplateResult } from 'lit';
import { formatLatency, formatUsd } from '../../src/admin-client/words/format';
import type { AttemptRecord, RequestRecord, SkipRecord } from '../../src/dispatch/records/request-log';
import { type Badge, renderIcon } from '../badge';
import { ATTEMPT_BADGES, SKIPPED } from './outcomes';

/** In hundredths of the track: an instant failure must still be seen. */
const NARROWEST_BAR = 0.8;

export function renderTimeline(request: RequestRecord): TemplateResult {
  const steps = [...request.skipped, ...request.attempts].sort((one, other) => one.start_ms - other.start_ms);
  const renderStep = (step: AttemptRecord | SkipRecord): TemplateResult =>
    'outcome' in step
      ? renderAttempt(step, request)
      : html`<li>${renderHead(step.target, SKIPPED)}<p>${step.reason}</p></li>`;
  const facts = listFacts(request).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  return html`
    <div class="request-details">
      ${request.reason ? html`<p class="why">${request.reason}</p>` : nothing}
      <ol class="timeline" aria-label="Attempts">
        ${steps.map(renderStep)}
      </ol>
      <dl>${facts}</dl>
    </div>
  `;
}

function renderHead(target: string, { icon, tone, word }: Badge): TemplateResult {
  return html`<span class="step">${renderIcon(icon, tone)}<span><strong>${target}</strong> ${word}</span></span>`;
}

function renderAttempt(attempt: AttemptRecord, request: RequestRecord): TemplateResult {
  const { target, outcome, reason, start_ms, duration_ms, dropped } = attempt;
  const badge = ATTEMPT_BADGES[outcome];
  const share = (ms: number): number => (100 * ms) / Math.max(request.duration_ms ?? 0, 1);
  const width = Math.max(share(duration_ms), NARROWEST_BAR);
  const left = Math.min(share(start_ms), 100 - width);
  const bar = svg`<rect x="${left}%" width="${width}%" height="100%" rx="2"></rect>`;
  return html`
    <li>
      ${renderHead(target, badge)}
      <svg class="track tone-${badge.tone}" aria-hidden="true">${bar}</svg>
      <span class="span" title="Began after ${formatLatency(start_ms)}">${formatLatency(duration_ms)}</span>
      ${outcome === 'success' ? nothing : html`<p>${reason}</p>`}
      ${dropped ? html`<p>Not sent to it: ${dropped.join(', ')}</p>` : nothing}
    </li>
  `;
}

function listFacts(request: RequestRecord): [name: string, value: string][] {
  const orUnknown = (value: number | undefined, format: (value: number) => string): string =>
    value === undefined ? 'unknown' : format(value);
  const exactly = (count: number): string => count.toLocaleString();
  const always: [string, string][] = [
    ['Status', String(request.status)],
    ['Strategy', request.strategy],
    ['Protocol', `${request.protocol}${request.stream ? ', streamed' : ''}`],
    ['Started', new Date(request.started_at).toLocaleString()],
    ['Id', request.id],
  ];
  if (request.target === null) return always;
  return [
    ['First token', orUnknown(request.first_token_ms, formatLatency)],
    ['Tokens in', orUnknown(request.input_tokens, exactly)],
    ['Cached', orUnknown(request.cached_tokens, exactly)],
    ['Tokens out', orUnknown(request.output_tokens, exactly)],
    ['Cost', orUnknown(request.cost_usd, formatUsd)],
    ...always,
  ];
}
