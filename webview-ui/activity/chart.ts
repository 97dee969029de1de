import { html, nothing, render } from 'lit';
import UPlot from 'uplot';
import type { ChartKind, ChartSeries } from './chart-kinds';
import { type Period, totalOf } from './periods';

const HEIGHT = 130;

/** A canvas knows no style sheet, so colours are looked up at each drawing. */
function themeColour(name: string): () => string {
  return () => getComputedStyle(document.body).getPropertyValue(`--vscode-${name}`);
}

function formatMinute(time: number): string {
  return new Date(time).toLocaleTimeString([], { hour: 'numeric', minute: '2-digit' });
}

/** One chart, under a caption that gives the range's figures, or those of the step under the pointer. */
export class Chart {
  readonly element = document.createElement('figure');
  private readonly caption = this.element.appendChild(document.createElement('figcaption'));
  private readonly frame = this.element.appendChild(document.createElement('div'));
  private readonly plot: UPlot;
  private periods: Period[] = [];

  /** Its observers live as long as the page. */
  constructor(private readonly kind: ChartKind) {
    this.element.className = 'chart';
    this.frame.className = 'chart-frame';
    this.frame.role = 'img';
    this.plot = new UPlot(this.options(), [[], ...kind.series.map(() => [])], this.frame);

    const fit = (): void => this.plot.setSize({ width: this.frame.clientWidth, height: HEIGHT });
    const recolour = (): void => this.plot.redraw();
    new ResizeObserver(fit).observe(this.frame);
    new MutationObserver(recolour).observe(document.documentElement, { attributeFilter: ['style'] });
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', recolour);
  }

  show(periods: Period[], stepName: string): void {
    const { title, series, summarize } = this.kind;
    this.periods = periods;
    this.plot.setData([periods.map(({ start }) => start), ...series.map(({ read }) => periods.map(read))]);
    this.frame.ariaLabel = `${title} by ${stepName}: ${summarize(totalOf(periods))}`;
    this.drawCaption(this.plot.cursor.idx);
  }

  private drawCaption(pointedAt: number | null | undefined): void {
    const { title, series, summarize } = this.kind;
    const period = this.periods[pointedAt ?? -1];
    const figures = period
      ? `${formatMinute(period.start)}: ${summarize(period)}`
      : summarize(totalOf(this.periods));
    const keys = series.map(({ label, colour }) => html`<span class="key key-${colour}">${label}</span>`);
    render(
      html`<h2>${title}</h2>${series.length > 1 ? keys : nothing}<p title=${figures}>${figures}</p>`,
      this.caption,
    );
  }

  private options(): UPlot.Options {
    const axis: UPlot.Axis = {
      stroke: themeColour('foreground'),
      font: `11px ${getComputedStyle(document.body).fontFamily}`,
      ticks: { show: false },
    };
    const grid = { stroke: 'rgb(128 128 128 / 25%)', width: 1 };
    return {
      width: 300,
      height: HEIGHT,
      ms: 1,
      padding: [8, 12, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false } },
      scales: {
        // Half a step of room on each side keeps the outer bars whole.
        x: { range: (_, first, last) => [first - this.halfStep(), last + this.halfStep()] },
        y: { range: (_, _lowest, highest) => [0, highest > 0 ? highest * 1.1 : 1] },
      },
      axes: [
        {
          ...axis,
          size: 22,
          space: 80,
          grid: { show: false },
          values: (_, times) => times.map(formatMinute),
        },
        { ...axis, size: 54, space: 28, grid, values: (_, values) => this.labelValues(values) },
      ],
      series: [{}, ...this.kind.series.map((series) => this.seriesOptions(series))],
      hooks: { setCursor: [({ cursor }) => this.drawCaption(cursor.idx)] },
    };
  }

  private halfStep(): number {
    const [first, second] = this.periods;
    return first && second ? (second.start - first.start) / 2 : 0;
  }

  /** An empty chart has no scale to show, and ticks that round to the same words get them once. */
  private labelValues(values: number[]): string[] {
    const { series, format } = this.kind;
    const isEmpty = this.periods.every((period) => series.every(({ read }) => read(period) === null));
    const labels = values.map(format);
    return labels.map((label, index) => (isEmpty || label === labels[index - 1] ? '' : label));
  }

  private seriesOptions({ colour }: ChartSeries): UPlot.Series {
    const paint = themeColour(`charts-${colour}`);
    if (this.kind.shape === 'lines')
      return { stroke: paint, width: 1.5, points: { show: true, size: 4, fill: paint } };
    return { fill: paint, width: 0, paths: UPlot.paths.bars?.({ size: [0.7, 24] }), points: { show: false } };
  }
}
