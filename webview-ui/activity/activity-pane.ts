import { html, nothing, render, type TemplateResult } from 'lit';
import { countOf } from '../../src/admin-client/words/format';
import { BoundedMap } from '../../src/base/bounded-map';
import { MINUTE } from '../../src/base/clock';
import { MINUTES_KEPT, type UsageMinute } from '../../src/dispatch/records/usage-history';
import type { ProxyStatus } from '../../src/extension/proxy/proxy-status';
import type { ActivityUpdate } from '../../src/server/admin/activity-types';
import type { Host } from '../host';
import { type Notice, noticesFor, renderNotice } from '../notices';
import { Chart } from './chart';
import { CHART_KINDS } from './chart-kinds';
import { type Period, RANGES, type RangeName, toPeriods, totalOf } from './periods';
import { RequestList } from './request-list';

/** The charts and the list of requests. */
export class ActivityPane {
  private readonly charts = CHART_KINDS.map((kind) => new Chart(kind));
  private readonly list = new RequestList();
  private readonly minutes = new BoundedMap<number, UsageMinute>(MINUTES_KEPT);
  private range: RangeName;
  private notices: Notice[] = [];
  /** Unknown until the first update, before which there is nothing true to draw. */
  private clockOffsetMs: number | undefined;

  constructor(
    private readonly element: HTMLElement,
    private readonly host: Host,
  ) {
    this.range = (host.recall() as { range?: RangeName } | undefined)?.range ?? 'hour';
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
  }

  /** Says why no updates are coming. The next one takes it away. */
  showStatus(status: ProxyStatus): void {
    this.notices = noticesFor(status);
    this.draw();
  }

  private draw(): void {
    const notices = this.notices.map((notice) => renderNotice(notice, this.host));
    const body =
      this.clockOffsetMs === undefined ? nothing : this.renderBody(Date.now() + this.clockOffsetMs);
    render(html`<div role="status">${notices}</div>${body}`, this.element);
  }

  private renderBody(now: number): TemplateResult {
    const periods = toPeriods(this.minutes.values(), this.range, now);
    for (const chart of this.charts) chart.show(periods, RANGES[this.range].stepName);
    const options = Object.entries(RANGES).map(
      ([name, { label }]) => html`<option value=${name} ?selected=${name === this.range}>${label}</option>`,
    );
    const onRange = ({ target }: Event): void => {
      this.range = (target as HTMLSelectElement).value as RangeName;
      this.host.remember({ range: this.range });
      this.draw();
    };
    return html`
      <header>
        <h1>Activity</h1>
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
