// Today, this week and this month, each by agent and by model.
import { html, nothing, type TemplateResult } from 'lit';
import { countOf, formatCount, formatSpent } from '../../src/admin-client/words/format';
import type { PeriodName, PeriodTotals, Total, Totals } from '../../src/server/admin/totals/totals-types';

const PERIOD_TITLES: Record<PeriodName, string> = { today: 'Today', week: 'This week', month: 'This month' };

/** The rest are a click away, so that the requests stay in sight. */
const ROWS_SHOWN = 5;

export interface SpendingView {
  period: PeriodName;
  showsAll: boolean;
}

function describeAnswers({ requests, unpriced_requests: unpriced, cost_usd }: Total): string {
  const counted = countOf(requests, 'answer');
  if (unpriced === 0) return counted;
  return cost_usd === 0 && unpriced === requests
    ? 'no price is known'
    : `${counted}, ${unpriced} with no price`;
}

function renderTable(title: string, rows: PeriodTotals['agents'], showsAll: boolean): TemplateResult {
  const renderRow = (row: PeriodTotals['agents'][number]): TemplateResult => html`
    <tr>
      <th scope="row" title=${row.name}>${row.name}</th>
      <td>${row.requests.toLocaleString()}</td>
      <td class="used">${row.input_tokens + row.output_tokens > 0 ? formatCount(row.input_tokens + row.output_tokens) : ''}</td>
      <td>${formatSpent(row)}</td>
    </tr>
  `;
  return html`
    <table aria-label="By ${title.toLowerCase()}">
      <thead>
        <tr><th scope="col">${title}</th><th scope="col">Answers</th><th scope="col" class="used">Tokens</th><th scope="col">Cost</th></tr>
      </thead>
      <tbody>${(showsAll ? rows : rows.slice(0, ROWS_SHOWN)).map(renderRow)}</tbody>
    </table>
  `;
}

export function renderSpending(
  totals: Totals,
  view: SpendingView,
  onChange: (view: SpendingView) => void,
): TemplateResult {
  const { period, showsAll } = view;
  const renderPeriod = (name: PeriodName): TemplateResult | undefined => {
    const total = totals[name]?.total;
    if (!total) return undefined;
    return html`
      <button type="button" class="period" aria-pressed=${name === period} @click=${() => onChange({ ...view, period: name })}>
        <span>${PERIOD_TITLES[name]}</span>
        <strong>${formatSpent(total) ?? countOf(total.requests, 'answer')}</strong>
        <span>${describeAnswers(total)}</span>
      </button>
    `;
  };
  const { agents = [], models = [] } = totals[period] ?? {};
  const tables = html`<div class="breakdown">${renderTable('Agent', agents, showsAll)}${renderTable('Model', models, showsAll)}</div>`;
  const toggle = html`<button type="button" class="link" @click=${() => onChange({ period, showsAll: !showsAll })}>${showsAll ? 'Show Fewer' : 'Show All'}</button>`;
  return html`
    <section class="spending" aria-label="Totals">
      <div class="periods">${(Object.keys(PERIOD_TITLES) as PeriodName[]).map(renderPeriod)}</div>
      ${agents.length > 0 ? tables : nothing}
      ${Math.max(agents.length, models.length) > ROWS_SHOWN ? toggle : nothing}
    </section>
  `;
}
