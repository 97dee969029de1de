// Plays seeded working days through the real routing, health and dispatch code, and prints Markdown tables.
import { parseArgs } from 'node:util';
import { MINUTE } from '../../src/base/clock';
import { type Day, playDay, type Sample, type Setup } from './play-day';
import { CANARY_SETUPS, DEFAULT_SETUPS, STRATEGY_SETUPS } from './setups';

type Columns = Record<string, (days: Day[], samples: Sample[]) => string>;

function sum<Item>(items: Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

function percentile(samples: Sample[], share: number): string {
  const sorted = samples.flatMap(({ firstTokenMs }) => firstTokenMs ?? []).sort((one, other) => one - other);
  return `${((sorted[Math.ceil(sorted.length * share) - 1] ?? Number.NaN) / 1000).toFixed(1)} s`;
}

function percent(part: number, whole: number, digits: number): string {
  return `${((100 * part) / whole).toFixed(digits)}%`;
}

const answered = (samples: Sample[]): Sample[] => samples.filter(({ answeredBy }) => answeredBy);
const billed = (days: Day[]): number => sum(days, ({ billedUsd }) => billedUsd);

const OUTCOME: Columns = {
  Answered: (_, samples) => percent(answered(samples).length, samples.length, 1),
  'Avoidable failures': (_, samples) =>
    `${samples.filter(({ wasAvoidable }) => wasAvoidable).length} of ${samples.length}`,
};

const WAITING: Columns = {
  'Waiting a day': (days, samples) =>
    `${(sum(samples, ({ waitedMs }) => waitedMs) / MINUTE / days.length).toFixed(0)} min`,
  'By premium': (_, samples) =>
    percent(samples.filter(({ answeredBy }) => answeredBy === 'premium').length, answered(samples).length, 0),
};

const USUAL_COLUMNS: Columns = {
  ...OUTCOME,
  p50: (_, samples) => percentile(samples, 0.5),
  p95: (_, samples) => percentile(samples, 0.95),
  ...WAITING,
  'Cost a day': (days) => `$${(billed(days) / days.length).toFixed(2)}`,
};

const CANARY_COLUMNS: Columns = {
  ...OUTCOME,
  ...WAITING,
  'Left while thinking': (days) => `${sum(days, ({ leftThinking }) => leftThinking)}`,
  'Canaries a day': (days) => (sum(days, ({ canaries }) => canaries) / days.length).toFixed(0),
  'Their share of the cost': (days) =>
    percent(
      sum(days, ({ canariesUsd }) => canariesUsd),
      billed(days),
      2,
    ),
};

function printRow(cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

async function printTable(setups: Record<string, Setup>, columns: Columns, dayCount: number): Promise<void> {
  const head = ['Setup', ...Object.keys(columns)];
  printRow(head);
  printRow(head.map(() => '---'));
  for (const [name, setup] of Object.entries(setups)) {
    const days: Day[] = [];
    for (let seed = 1; seed <= dayCount; seed++) days.push(await playDay(setup, seed));
    const samples = days.flatMap((day) => day.samples);
    printRow([name, ...Object.values(columns).map((cellOf) => cellOf(days, samples))]);
  }
}

const { values } = parseArgs({
  options: {
    days: { type: 'string', default: '10' },
    defaults: { type: 'boolean', default: false },
    canaries: { type: 'boolean', default: false },
  },
});
const dayCount = Number(values.days);
if (!Number.isInteger(dayCount) || dayCount < 1) throw new Error('--days takes a whole number, such as 10.');
console.log(`Simulated: ${dayCount} working days. Percentiles are of the time to first token.\n`);
if (values.canaries) void printTable(CANARY_SETUPS, CANARY_COLUMNS, dayCount);
else void printTable(values.defaults ? DEFAULT_SETUPS : STRATEGY_SETUPS, USUAL_COLUMNS, dayCount);
