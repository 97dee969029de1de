import { html, nothing, svg, type TemplateResult } from 'lit';
import type { Badge } from '../../src/admin-client/words/badge';
import { formatLatency, formatUsd } from '../../src/admin-client/words/format';
import type { AttemptRecord, RequestRecord, SkipRecord } from '../../src/dispatch/records/request-log';
import { renderIcon } from '../icon';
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
      ${request.reason && (request.target !== null || steps.length === 0) ? html`<p class="why">${request.reason}</p>` : nothing}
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
  const { target, outcome, reason, start_ms, duration_ms } = attempt;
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
      ${notesOn(attempt).map((note) => html`<p>${note}</p>`)}
    </li>
  `;
}

/** The reason of an attempt that was left for an unanswered canary says so itself. */
function notesOn({ canary, brought_back, repairs, dropped }: AttemptRecord): string[] {
  const notes = [
    brought_back && 'A canary had found that it was back, which ended its cooldown early',
    canary === 'answered' && 'It was silent for long but answered a canary, so it was waited for',
    repairs && `Changed for it after a refusal: ${repairs.join('; ')}`,
    dropped && `Not sent to it: ${dropped.join(', ')}`,
  ];
  return notes.filter((note) => typeof note === 'string');
}

/** What is unknown is left out. */
function listFacts(request: RequestRecord): [name: string, value: string][] {
  const known = (value: number | undefined, format: (value: number) => string): string | undefined =>
    value === undefined || request.turned_away ? undefined : format(value);
  const exactly = (count: number): string => count.toLocaleString();
  const facts = {
    Waited: known(request.waited_ms, formatLatency),
    'In all': known(request.duration_ms, formatLatency),
    'Tokens in': known(request.input_tokens, exactly),
    Cached: known(request.cached_tokens, exactly),
    'Tokens out': known(request.output_tokens, exactly),
    Cost: known(request.cost_usd, formatUsd),
    Status: String(request.status),
    Strategy: request.strategy,
    Protocol: `${request.protocol}${request.stream ? ', streamed' : ''}`,
    Started: new Date(request.started_at).toLocaleString(),
    Id: request.id,
  };
  return Object.entries(facts).filter((fact): fact is [string, string] => Boolean(fact[1]));
}
