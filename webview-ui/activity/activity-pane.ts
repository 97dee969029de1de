import { html, nothing, render, type TemplateResult } from 'lit';
import { countOf } from '../../src/admin-client/words/format';
import { BoundedMap } from '../../src/base/bounded-map';
import { MINUTE } from '../../src/base/clock';
import { MINUTES_KEPT, type UsageMinute } from '../../src/dispatch/records/usage-history';
import type { ProxyStatus } from '../../src/extension/proxy/proxy-status';
import type { ActivityUpdate } from '../../src/server/admin/activity-types';
import type { Totals } from '../../src/server/admin/totals/totals-types';
import type { Host } from '../host';
import { type Notice, noticesFor, renderNotice } from '../notices';
import { Chart } from './chart';
import { CHART_KINDS } from './chart-kinds';
import { type Period, RANGES, type RangeName, toPeriods, totalOf } from './periods';
import { RequestList } from './request-list';
import { renderSpending, type SpendingView } from './spending';

type PaneMemory = SpendingView & { range: RangeName };

/** The totals, the charts and the list of requests. */
export class ActivityPane {
  private readonly charts = CHART_KINDS.map((kind) => new Chart(kind));
  private readonly list = new RequestList();
  private readonly minutes = new BoundedMap<number, UsageMinute>(MINUTES_KEPT);
  private readonly memory: PaneMemory;
  private totals: Totals | undefined;
  /** Asked for before the first update. */
  private wantedRequest: string | undefined;
  private notices: Notice[] = [];
  /** Unknown until the first update, before which there is nothing true to draw. */
  private clockOffsetMs: number | undefined;

  constructor(
    private readonly element: HTMLElement,
    private readonly host: Host,
  ) {
    this.memory = {
      range: 'hour',
      period: 'today',
      showsAll: false,
      ...(host.recall() as Partial<PaneMemory>),
    };
    element.classList.add('activity-pane');
    // Time passes on the charts of an idle proxy too. The timer lives as long as the page.
    window.setInterval(() => this.draw(), MINUTE);
  }

  update({ complete, now, requests, minutes }: ActivityUpdate): void {
    this.clockOffsetMs = now - Date.now();
    if (complete) this.minutes.clear();
    for (const minute of minutes) this.minutes.set(minute.start, minute);
    this.list.add(requests, complete);
    this.notices = [];
    this.draw();
    if (this.wantedRequest !== undefined) this.showRequest(this.wantedRequest);
  }

  showTotals(totals: Totals): void {
    this.totals = totals;
    this.draw();
  }

  showRequest(id: string): void {
    this.wantedRequest = this.clockOffsetMs === undefined ? id : undefined;
    if (this.wantedRequest === undefined) this.list.show(id);
  }

  /** Says why no updates are coming. The next one takes it away. */
  showStatus(status: ProxyStatus): void {
    this.notices = noticesFor(status);
    this.draw();
  }

  private change(change: Partial<PaneMemory>): void {
    this.host.remember(Object.assign(this.memory, change));
    this.draw();
  }

  private draw(): void {
    const notices = this.notices.map((notice) => renderNotice(notice, this.host));
    const body =
      this.clockOffsetMs === undefined ? nothing : this.renderBody(Date.now() + this.clockOffsetMs);
    render(html`<div role="status">${notices}</div>${body}`, this.element);
  }

  private renderBody(now: number): TemplateResult {
    const { totals, memory } = this;
    const periods = toPeriods(this.minutes.values(), memory.range, now);
    for (const chart of this.charts) chart.show(periods, RANGES[memory.range].stepName);
    const options = Object.entries(RANGES).map(
      ([name, { label }]) => html`<option value=${name} ?selected=${name === memory.range}>${label}</option>`,
    );
    const onRange = ({ target }: Event): void =>
      this.change({ range: (target as HTMLSelectElement).value as RangeName });
    return html`
      <header><h1>Activity</h1></header>
      ${totals ? renderSpending(totals, memory, (view) => this.change(view)) : nothing}
      <header>
        <h2>Over time</h2>
        <p class="totals">${summarize(totalOf(periods))}</p>
        <select aria-label="Range of the charts" @change=${onRange}>${options}</select>
      </header>
      <div class="charts">${this.charts.map(({ element }) => element)}</div>
      ${this.list.element}
    `;
  }
}

function summarize({ requests, rescued, failed }: Period): string {
  if (requests === 0) return 'No requests';
  return `${countOf(requests, 'request')}: ${rescued} rescued by a retry or a fallback, ${failed} failed`;
}
