// What each chart shows. No DOM here.
import { countOf, formatCount, formatLatency, formatUsd } from '../../src/admin-client/words/format';
import { meanLatency, type Period } from './periods';

export interface ChartSeries {
  label: string;
  /** One of the theme's chart colours. */
  colour: 'blue' | 'purple' | 'green';
  /** Null leaves a gap: nothing is known, which is not the same as zero. */
  read(period: Period): number | null;
}

export interface ChartKind {
  title: string;
  shape: 'lines' | 'bars';
  series: ChartSeries[];
  format(value: number): string;
  /** The figures of one period, or of the whole range, in words. */
  summarize(period: Period): string;
}

const LATENCY: ChartKind = {
  title: 'Wait',
  shape: 'lines',
  series: [
    {
      label: 'slowest',
      colour: 'purple',
      read: (period) => (period.timed > 0 ? period.max_latency_ms : null),
    },
    { label: 'mean', colour: 'blue', read: meanLatency },
  ],
  format: formatLatency,
  summarize(period) {
    const mean = meanLatency(period);
    if (mean === null) return 'No answers';
    return `${formatLatency(mean)} mean, ${formatLatency(period.max_latency_ms)} slowest`;
  },
};

const TOKENS: ChartKind = {
  title: 'Tokens',
  shape: 'bars',
  // The second bar covers the foot of the first, which stacks them.
  series: [
    { label: 'out', colour: 'purple', read: (period) => period.input_tokens + period.output_tokens || null },
    { label: 'in', colour: 'blue', read: (period) => period.input_tokens || null },
  ],
  format: formatCount,
  summarize({ timed, input_tokens, output_tokens }) {
    if (input_tokens + output_tokens === 0)
      return timed === 0 ? 'No answers' : 'Unknown: no usage was reported';
    return `${formatCount(input_tokens)} in, ${formatCount(output_tokens)} out`;
  },
};

const COST: ChartKind = {
  title: 'Cost',
  shape: 'bars',
  series: [{ label: 'cost', colour: 'green', read: (period) => period.cost_usd || null }],
  format: formatUsd,
  summarize({ timed, priced, cost_usd }) {
    if (priced === 0) return timed === 0 ? 'No answers' : 'Unknown: no price for these models';
    const unpriced = timed - priced;
    return (
      formatUsd(cost_usd) + (unpriced > 0 ? `, plus ${countOf(unpriced, 'answer')} of unknown cost` : '')
    );
  },
};

export const CHART_KINDS = [LATENCY, TOKENS, COST];
