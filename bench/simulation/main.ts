// Plays seeded working days through the real routing, health and dispatch code, and prints Markdown tables.
import { parseArgs } from 'node:util';
import { MINUTE } from '../../src/base/clock';
import { type Day, playDay, type Setup } from './play-day';
import { DEFAULT_SETUPS, STRATEGY_SETUPS } from './setups';

const COLUMNS = [
  'Setup',
  'Answered',
  'Avoidable failures',
  'p50',
  'p95',
  'Waiting a day',
  'By premium',
  'Cost a day',
];

function percentile(sorted: number[], share: number): string {
  return `${((sorted[Math.ceil(sorted.length * share) - 1] ?? Number.NaN) / 1000).toFixed(1)} s`;
}

function summarize(days: Day[]): string[] {
  const samples = days.flatMap((day) => day.samples);
  const waits = samples.flatMap(({ firstTokenMs }) => firstTokenMs ?? []).sort((one, other) => one - other);
  const answered = samples.filter(({ answeredBy }) => answeredBy).length;
  const byPremium = samples.filter(({ answeredBy }) => answeredBy === 'premium').length;
  const billed = days.reduce((total, { billedUsd }) => total + billedUsd, 0);
  return [
    `${((100 * answered) / samples.length).toFixed(1)}%`,
    `${samples.filter(({ wasAvoidable }) => wasAvoidable).length} of ${samples.length}`,
    percentile(waits, 0.5),
    percentile(waits, 0.95),
    `${(waits.reduce((total, ms) => total + ms, 0) / MINUTE / days.length).toFixed(0)} min`,
    `${((100 * byPremium) / answered).toFixed(0)}%`,
    `$${(billed / days.length).toFixed(2)}`,
  ];
}

function printRow(cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

async function printTable(setups: Record<string, Setup>, dayCount: number): Promise<void> {
  printRow(COLUMNS);
  printRow(COLUMNS.map(() => '---'));
  for (const [name, setup] of Object.entries(setups)) {
    const days: Day[] = [];
    for (let seed = 1; seed <= dayCount; seed++) days.push(await playDay(setup, seed));
    printRow([name, ...summarize(days)]);
  }
}

const { values } = parseArgs({
  options: { days: { type: 'string', default: '10' }, defaults: { type: 'boolean', default: false } },
});
const dayCount = Number(values.days);
if (!Number.isInteger(dayCount) || dayCount < 1) throw new Error('--days takes a whole number, such as 10.');
console.log(`Simulated: ${dayCount} working days. Percentiles are of the time to first token.\n`);
void printTable(values.defaults ? DEFAULT_SETUPS : STRATEGY_SETUPS, dayCount);
